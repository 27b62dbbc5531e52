# yaml-language-server: $schema=../../schema/scenario.schema.json
name: In auto mode, the operation that reaches the threshold sets off a bundle
tags: [account, batch]

bundler: { mode: auto, bundleThreshold: 2, bundleInterval: 1h }
accounts:
  early: { kind: simple, owner: bob, deposit: 5 UNIT }
  late: { kind: simple, owner: charlie, deposit: 5 UNIT }

steps:
  - { op: early, hold: true }
  - check: { pool: 1, deposit: { early: 5 UNIT } }

  - op: late
    hold: true
    expect:
      changes:
        deposit: { early: { lt: 0 }, late: { lt: 0 } }
        balance: { bundler: { gte: 0 } }
  - check: { pool: 0, nonce: { early: 1, late: 1 } }
