# yaml-language-server: $schema=__SCHEMA__
name: __NAME__ obeys its owner, and nobody else

accounts:
  wallet:
    bundle: ../contracts/target/ink/__NAME__.contract
    owner: bob
    balance: 10 UNIT

steps:
  - op: wallet
    calls:
      - { transfer: dave, value: 1 UNIT }
    expect:
      changes:
        balance: { dave: 1 UNIT }

  - op: wallet
    signers: [eve]
    calls:
      - { transfer: eve, value: 1 UNIT }
    expect: { rejected: AA24 }

  - { call: wallet.reset_call_count, from: eve, expect: { reverts: Unauthorized } }
  - { query: wallet.call_count, expect: { returns: 1 } }
  - { op: wallet, calls: [{ call: wallet.reset_call_count }] }
  - { query: wallet.call_count, expect: { returns: 0 } }

  - sign: wallet
    hash: &challenge 0x0101010101010101010101010101010101010101010101010101010101010101
    save: login
  - { query: wallet.is_valid_signature, args: [*challenge, $login], expect: { returns: true } }
