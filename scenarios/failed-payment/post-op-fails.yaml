# yaml-language-server: $schema=../../schema/scenario.schema.json
name: When postOp fails, the calls are undone and the paymaster still pays
tags: [paymaster, failed-payment]

contracts:
  counter: { fixture: counter }
accounts:
  wallet: { kind: simple, owner: bob, balance: 1 UNIT }
paymasters:
  fickle: { kind: failingPostOp, deposit: 50 UNIT }

steps:
  - op: wallet
    paymaster: fickle
    calls:
      - { call: counter.increment }
      - { transfer: eve, value: 0.5 UNIT }
    save: paid
    expect:
      reverts: { PostOpFailed: { Custom: post_op always fails } }
      cost: { gt: 0 }
      events:
        - entryPoint.AccountDeployed: { sender: wallet }
        - entryPoint.PostOpRevertReason: { sender: wallet }
        - entryPoint.UserOperationEvent: { paymaster: fickle, success: false }
      noEvents: [counter.Counted]
      changes:
        deposit: { fickle: -$paid.cost, wallet: 0 }
        balance: { wallet: 0, eve: 0, bundler: { gte: 0 } }

  - query: counter.get
    expect: { returns: 0 }
  - check:
      nonce: { wallet: 1 }
