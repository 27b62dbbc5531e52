name: No operation runs twice
description: Whatever an operation does, and whoever pays for it, its nonce is spent.
tags: [fuzz]
include: ./_misbehaving.yaml

x-script: &script
  $oneOf:
    - []
    - [Trap]
    - [Loop]
    - [{ Refuse: sorry }]
    - [{ Spin: { $between: [0, 100000] } }]
    - [{ Fill: { $between: [1, 4] } }]
    - [{ Fill: 1 }, Trap]
    - [{ RevertZeros: { $between: [0, 16000] } }]
    - [{ ReturnZeros: { $between: [0, 16000] } }]
    - [{ DepositTo: { account: rogue, value: { $between: [0, 2 UNIT] } } }]
    - [{ WithdrawTo: { to: eve, amount: { $between: [0, 600 UNIT] } } }]
    - [{ IncrementNonce: { $between: [0, 2] } }]
    - [{ Try: [Reenter] }]
x-key: &key '0x000000000000000000000000000000000000000000000000'

steps:
  - fuzz: [entryPoint.increment_nonce]
    from: [wallet, rogue]
    runs: 4
    depth: 4
    actions:
      - name: an operation, and one with its nonce
        draw:
          account: { $oneOf: [wallet, rogue] }
        steps:
          - { query: entryPoint.get_nonce, args: [$account, *key], save: nonce }
          - op: $account
            paymaster: { $oneOf: [null, { name: sponsor, script: [{ PostOp: *script }] }] }
            calls: [{ call: rogue.run, args: [*script] }]
            via: entryPoint
            expect: { mayFail: true }
          - query: entryPoint.get_nonce
            args: [$account, *key]
            expect: { returns: { not: $nonce } }
          - op: $account
            override: { nonce: $nonce.sequence }
            via: entryPoint
            expect: { rejected: AA25 }
