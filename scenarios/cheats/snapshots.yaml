# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A snapshot brings back the chain and the pool together
tags: [cheats]

contracts:
  counter: { fixture: counter }
accounts:
  wallet: { kind: simple, owner: bob, deposit: 5 UNIT }

steps:
  - { op: wallet, calls: [call: counter.increment], hold: true, as: waiting }
  - snapshot: pooled

  - repeat: 2
    steps:
      - check: { pool: 1, nonce: { wallet: 0 }, deposit: { wallet: 5 UNIT } }
      - bundle: now
        expect:
          ops:
            waiting:
              events: [counter.Counted: { count: 1 }]
      - check: { pool: 0, nonce: { wallet: 1 }, deposit: { wallet: { lt: 5 UNIT } } }
      - restore: pooled

  - query: counter.get
    expect: { returns: 0 }
