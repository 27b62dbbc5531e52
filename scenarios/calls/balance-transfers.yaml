# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A transfer moves a balance, and its sender pays the fee
tags: [runtime]

keys:
  newcomer: {}

steps:
  - transfer: newcomer
    from: bob
    value: 2 UNIT
    expect:
      events:
        - System.NewAccount: { account: newcomer }
        - Balances.Transfer: { from: bob, to: newcomer, amount: 2 UNIT }
      changes:
        balance: { newcomer: 2 UNIT, bob: { lt: -2 UNIT, gt: -2.01 UNIT } }

  - transfer: bob
    from: newcomer
    value: 3 UNIT
    save: failed
    expect:
      fails: Token.FundsUnavailable
      changes:
        balance: { newcomer: -$failed.fee, bob: 0 }

  - check:
      nonce: { newcomer: 1 }
