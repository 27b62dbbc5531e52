# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An operation that reverts does not stop the others in its bundle
tags: [account, batch]

contracts:
  token: { fixture: psp22_token, args: [1000] }
  counter: { fixture: counter }
accounts:
  first: { kind: simple, owner: bob, deposit: 5 UNIT }
  broke: { kind: simple, owner: charlie, deposit: 5 UNIT }
  last: { kind: simple, owner: dave, deposit: 5 UNIT }

steps:
  - op: first
    calls: [{ call: counter.add, args: [1] }]
    hold: true
    as: one
  - op: broke
    calls: [{ call: token.transfer, args: [eve, 1, 0x] }]
    hold: true
    as: two
  - op: last
    calls: [{ call: counter.add, args: [10] }]
    hold: true
    as: three
  - check: { pool: 3 }

  - bundle: now
    save: paid
    expect:
      ops:
        one:
          events: [counter.Counted: { by: first }]
        two: { reverts: InsufficientBalance, cost: { gt: 0 } }
        three:
          events: [counter.Counted: { by: last }]
      events:
        - Balances.Transfer: { from: entryPoint, to: bundler, amount: $paid.cost }
      changes:
        deposit:
          first: -$paid.ops.one.cost
          broke: -$paid.ops.two.cost
          last: -$paid.ops.three.cost
        balance: { entryPoint: -$paid.cost, bundler: { gte: 0 } }

  - query: counter.get
    expect: { returns: 11 }
  - check:
      pool: 0
      nonce: { first: 1, broke: 1, last: 1 }
