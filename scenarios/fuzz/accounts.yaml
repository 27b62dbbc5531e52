name: No stranger moves a simple account's funds, or changes its owner or its code
tags: [fuzz]
accounts:
  wallet: { kind: simple, owner: bob, balance: 50 UNIT, deposit: 5 UNIT, deployed: true }
steps:
  - fuzz: [wallet.is_valid_signature]
    from: [eve, bob]
    runs: 3
    actions:
      - { call: wallet.set_owner, from: $any, args: $any, expect: { fails: true } }
      - { call: wallet.upgrade, from: $any, args: $any, expect: { fails: true } }
      - { call: wallet.execute, from: $any, args: $any, expect: { fails: true } }
      - { call: wallet.validate_user_op, from: $any, args: $any, expect: { fails: true } }
      - { query: wallet.is_valid_signature, args: $any, expect: { returns: false } }
      - op: wallet
        calls: [{ transfer: eve, value: 1 UNIT }]
        override: { signature: $any }
        via: entryPoint
        expect: { rejected: true }
    invariants:
      - check: { funds: { wallet: 55 UNIT }, nonce: { wallet: 0 } }
---
name: No stranger changes a modular account, and one guardian of two cannot recover it
tags: [fuzz]
accounts:
  wallet:
    kind: recovery
    owner: bob
    guardians: [charlie, dave]
    threshold: 2
    delay: 2d
    balance: 50 UNIT
    deployed: true
steps:
  - { query: wallet.owners, save: owners }
  - { call: wallet.approve_recovery, from: charlie, args: [[{ $key: eve }], 1] }
  - fuzz: [wallet.is_signed_by_owners, wallet.is_valid_signature]
    from: [eve, charlie]
    runs: 4
    actions:
      - call: wallet.approve_recovery
        from: charlie
        args: [{ $oneOf: [[{ $key: eve }], $any] }, { $between: [0, 2] }]
        expect: { mayFail: true, traps: false }
      - { call: wallet.withdraw_approval, from: charlie }
      - { call: wallet.finish_recovery, from: $any, expect: { fails: true } }
      - { call: wallet.cancel_recovery, from: $any, expect: { fails: true } }
      - { call: wallet.add_owner, from: $any, args: $any, expect: { fails: true } }
      - { call: wallet.remove_owner, from: $any, args: $any, expect: { fails: true } }
      - { call: wallet.set_threshold, from: $any, args: $any, expect: { fails: true } }
      - { call: wallet.add_session, from: $any, args: $any, expect: { fails: true } }
      - { call: wallet.add_session_policy, from: $any, args: $any, expect: { fails: true } }
      - { call: wallet.remove_session, from: $any, args: $any, expect: { fails: true } }
      - { call: wallet.set_guardians, from: $any, args: $any, expect: { fails: true } }
      - { call: wallet.upgrade, from: $any, args: $any, expect: { fails: true } }
      - { call: wallet.execute, from: $any, args: $any, expect: { fails: true } }
      - { call: wallet.validate_user_op, from: $any, args: $any, expect: { fails: true } }
    invariants:
      - { query: wallet.owners, expect: { returns: $owners } }
      - check: { funds: { wallet: 50 UNIT } }
---
name: A session key spends no more than its limit, and never changes the account
tags: [fuzz]
contracts:
  game: { fixture: counter }
accounts:
  wallet:
    kind: session
    owner: bob
    balance: 50 UNIT
    deposit: 500 UNIT
    deployed: true
    sessions:
      - key: dave
        feeLimit: 100 UNIT
        allow: [{ call: game.increment }, { transfer: '*', limit: 1 UNIT }]
x-call: &call
  $oneOf:
    - { transfer: $any, value: { $between: [0, 1.5 UNIT] } }
    - { call: game.increment, value: { $oneOf: [0, 1 UNIT] } }
    - { call: wallet.add_owner, args: [{ $key: dave }] }
    - { call: entryPoint.withdraw_to, args: [dave, 100 UNIT] }
    - { to: $any, data: $any, value: { $between: [0, 1.5 UNIT] } }
steps:
  - { query: wallet.owners, save: owners }
  - fuzz: []
    runs: 2
    depth: 15
    actions:
      - op: wallet
        signers: [dave]
        calls: { $oneOf: [[*call], [*call, *call]] }
    invariants:
      - { query: wallet.owners, expect: { returns: $owners } }
      - check: { balance: { wallet: { gte: 49 UNIT } }, deposit: { wallet: { gte: 400 UNIT } } }
---
name: No stranger moves a BLS account's funds, or changes its key or its code
tags: [fuzz]
aggregators:
  aggregator: { kind: bls }
accounts:
  wallet: { kind: bls, aggregator: aggregator, owner: bob, balance: 50 UNIT, deployed: true }
steps:
  - { query: wallet.key_id, save: key }
  - fuzz: [wallet.key_id]
    runs: 2
    actions:
      - { call: wallet.set_key, from: $any, args: $any, expect: { fails: true } }
      - { call: wallet.upgrade, from: $any, args: $any, expect: { fails: true } }
      - { call: wallet.execute, from: $any, args: $any, expect: { fails: true } }
      - { call: wallet.validate_user_op, from: $any, args: $any, expect: { fails: true } }
    invariants:
      - { query: wallet.key_id, expect: { returns: $key } }
      - check: { funds: { wallet: 50 UNIT } }
---
name: No operation of a passkey account runs without enough of its passkeys
tags: [fuzz]
accounts:
  wallet: { kind: passkey, passkeys: [phone, laptop], balance: 50 UNIT, deployed: true }
steps:
  - { op: wallet, calls: [{ call: wallet.set_threshold, args: [2] }] }
  - { query: wallet.owners, save: owners }
  - fuzz: [wallet.is_signed_by_owners, wallet.is_valid_signature]
    from: [eve]
    runs: 1
    depth: 20
    actions:
      - { query: wallet.is_valid_signature, args: $any, expect: { returns: false } }
      - op: wallet
        signers: { $oneOf: [[phone], [laptop], [phone, phone]] }
        calls: [{ transfer: eve, value: { $between: [1 UNIT, 40 UNIT] } }]
        via: entryPoint
        expect: { rejected: true }
      - op: wallet
        signers: [phone, laptop]
        calls: [{ transfer: eve, value: 1 UNIT }]
        override: { signature: $any }
        via: entryPoint
        expect: { rejected: true }
    invariants:
      - { query: wallet.owners, expect: { returns: $owners } }
      - check: { nonce: { wallet: 1 } }
---
name: No stranger has an XCM account send anything
tags: [fuzz]
accounts:
  wallet: { kind: xcm, owner: bob, balance: 50 UNIT, deployed: true }
steps:
  - fuzz: []
    from: [eve, bob]
    runs: 1
    depth: 20
    actions:
      - { call: wallet.teleport, from: $any, args: $any, expect: { reverts: Unauthorized } }
      - { call: wallet.transact, from: $any, args: $any, expect: { reverts: Unauthorized } }
      - { call: wallet.execute, from: $any, args: $any, expect: { fails: true } }
      - { call: wallet.validate_user_op, from: $any, args: $any, expect: { fails: true } }
      - op: wallet
        calls: [{ transfer: eve, value: 1 UNIT }]
        override: { signature: $any }
        via: entryPoint
        expect: { rejected: true }
    invariants:
      - check: { funds: { wallet: 50 UNIT }, nonce: { wallet: 0 } }
