# yaml-language-server: $schema=../../schema/scenario.schema.json
name: One bundle holds two aggregators' groups and a plain operation
tags: [aggregator, pairing]

contracts:
  counter: { fixture: counter }
aggregators:
  north: { kind: bls }
  south: { kind: bls }
accounts:
  first: { kind: bls, aggregator: north, owner: bob, balance: 5 UNIT }
  second: { kind: bls, aggregator: north, owner: charlie, balance: 5 UNIT }
  third: { kind: bls, aggregator: south, owner: dave, balance: 5 UNIT }
  plain: { kind: simple, owner: eve, balance: 5 UNIT }

steps:
  # Each of these also deploys its account.
  - { op: first, calls: [{ call: counter.add, args: [1] }], hold: true }
  - { op: third, calls: [{ call: counter.add, args: [10] }], hold: true }
  - { op: plain, calls: [{ call: counter.add, args: [100] }], hold: true }
  - { op: second, calls: [{ call: counter.add, args: [1000] }], hold: true }

  - bundle: once
    expect:
      events:
        - entryPoint.SignatureAggregatorChanged: { aggregator: north }
        - counter.Counted: { by: first }
        - counter.Counted: { by: second }
        - entryPoint.SignatureAggregatorChanged: { aggregator: south }
        - counter.Counted: { by: third }
      changes: { balance: { bundler: { gte: 0 } } }
  - { query: counter.get, expect: { returns: 1111 } }
