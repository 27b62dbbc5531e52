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
