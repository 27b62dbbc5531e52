name: No operation stops the others in its bundle, and the bundler makes no loss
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

steps:
  - fuzz: []
    runs: 2
    depth: 6
    actions:
      - name: a misbehaving operation beside an honest one
        steps:
          - op: rogue
            as: misbehaving
            hold: true
            paymaster: { $oneOf: [null, { name: sponsor, script: [{ PostOp: *script }] }] }
            calls: [{ call: rogue.run, args: [*script] }, { call: rogue.run, args: [*script] }]
          - { op: wallet, as: honest, hold: true, calls: [{ call: counter.increment }] }
          - bundle: now
            expect:
              ops:
                misbehaving: { mayFail: true }
                honest: { events: [entryPoint.UserOperationEvent] }
              changes:
                balance: { bundler: { gte: 0 } }
