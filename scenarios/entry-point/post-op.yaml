# yaml-language-server: $schema=../../schema/scenario.schema.json
name: postOp learns how the call ended, and undoes it by failing
tags: [entry-point, paymaster]

contracts:
  counter: { fixture: counter }
accounts:
  wallet: { kind: simple, owner: bob, deployed: true }
paymasters:
  sponsor: { kind: double, deposit: 50 UNIT }

steps:
  - op: wallet
    paymaster: sponsor
    expect:
      noEvents: [sponsor.PostOpCalled]

  - op: wallet
    paymaster: &with-context { name: sponsor, script: [{ Context: 2048 }] }
    calls: [{ call: counter.decrement }]
    expect:
      reverts: Underflow
      events: [sponsor.PostOpCalled: { mode: OpReverted }]

  - op: wallet
    paymaster: *with-context
    calls: [{ call: counter.increment }]
    save: paid
    expect:
      events: [sponsor.PostOpCalled: { mode: OpSucceeded, actualCost: { gt: 0, lt: $paid.cost } }]

  - op: wallet
    paymaster: { name: sponsor, script: [{ PostOp: [{ Fill: 1 }] }] }
    calls: [{ call: counter.increment }]
    override: { paymasterPostOpGasLimit: { storageDeposit: 0 } }
    expect:
      reverts: PostOpFailed
      reason: storage deposit limit
      changes:
        deposit: { sponsor: { lt: 0 } }
        balance: { bundler: { gte: 0 } }

  - query: counter.get
    expect: { returns: 1 }
