# yaml-language-server: $schema=../../schema/scenario.schema.json
name: Without a stake there is no postOp, no aggregating, and few places in the pool
tags: [rules]

bundler: { maxOpsPerSender: 2, maxOpsPerUnstakedEntity: 1, minStake: 5 UNIT }

aggregators:
  aggregator: { kind: double, stake: 4 UNIT }
accounts:
  wallet: { kind: double, deposit: 10 UNIT, deployed: true }
paymasters:
  unstaked: { kind: double, deposit: 10 UNIT, stake: 0 }

steps:
  - op: wallet
    paymaster: { name: unstaked, script: [{ Context: 1 }] }
    expect: { rejected: EREP-050 }
  - op: wallet
    signing: { script: [{ Aggregator: aggregator }] }
    expect: { rejected: [EREP-040, -32505] }

  - { op: wallet, paymaster: unstaked, hold: true }
  - op: wallet
    paymaster: unstaked
    expect: { rejected: [UREP-020, -32505] }
  - { op: wallet, hold: true }
  - op: wallet
    expect: { rejected: [UREP-010, -32505] }

  # Inclusion frees the places.
  - bundle: now
  - { op: wallet, paymaster: unstaked }
