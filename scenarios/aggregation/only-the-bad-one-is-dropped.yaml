# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A bad operation leaves its group, and the rest go through
tags: [aggregator, pairing]

contracts:
  counter: { fixture: counter }
aggregators:
  bls: { kind: bls, keys: [eve] }
accounts:
  good: { kind: bls, aggregator: bls, owner: bob, balance: 5 UNIT }
  stale: { kind: bls, aggregator: bls, owner: bob, balance: 5 UNIT, deployed: true }

steps:
  - { op: stale, calls: [{ call: counter.add, args: [10] }], nonceKey: 1, hold: true, as: old-key }
  - { op: good, calls: [{ call: counter.add, args: [1] }], hold: true }

  # A forged signature never joins them.
  - op: stale
    signers: [eve]
    signing: { claims: bob }
    nonceKey: 2
    hold: true
    expect: { rejected: AA24, reason: the BLS signature is wrong }
  - check: { pool: 2 }

  # While both wait, one account changes its key by way of another bundler.
  - op: stale
    calls: [{ call: stale.set_key, args: [{ $key: bls:eve }] }]
    via: entryPoint
    expect: { events: [stale.KeyChanged: { keyId: { $key: bls:eve } }] }

  - bundle: now
    expect:
      ops: { old-key: { rejected: AA24 } }
  - { query: counter.get, expect: { returns: 1 } }
  - { query: stale.key_id, expect: { returns: { $key: bls:eve } } }
