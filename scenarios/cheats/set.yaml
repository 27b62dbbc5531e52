# yaml-language-server: $schema=../../schema/scenario.schema.json
name: Cheat codes set balances, storage and reputation
tags: [cheats]

contracts:
  counter: { fixture: counter }
accounts:
  wallet: { kind: simple, owner: bob }
paymasters:
  sponsor: { kind: verifying, deposit: 5 UNIT }

steps:
  - set:
      balance: { wallet: 3 UNIT }
      storage:
        # A contract's storage goes by raw key: this is ink!'s root cell, holding a u64.
        counter: { 0x00000000: 0x2900000000000000 }
        Sudo.Key: bob
  - check:
      balance: { wallet: 3 UNIT }

  - op: wallet
    calls: [call: counter.increment]
    expect:
      events:
        - counter.Counted: { count: 42 }

  - tx: system.remark
    args: [0x]
    from: bob
    sudo: true

  - set:
      reputation: { sponsor: banned }
  - op: wallet
    paymaster: sponsor
    expect: { rejected: GREP-010 }
