# yaml-language-server: $schema=__SCHEMA__
name: A sponsor pays for a new account's first operation

contracts:
  # For a contract of your own: { bundle: ../path/to/it.contract, args: [...] }
  counter: { fixture: counter }
accounts:
  wallet: { kind: simple, owner: bob }
paymasters:
  sponsor: { kind: verifying, signer: charlie, deposit: 50 UNIT }

steps:
  - op: wallet
    paymaster: sponsor
    calls:
      - { call: counter.add, args: [2] }
    expect:
      events:
        - counter.Counted: { by: wallet, count: 2 }
      changes:
        deposit: { sponsor: { lt: 0 } }

  - query: counter.get
    expect: { returns: 2 }
