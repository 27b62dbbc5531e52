# yaml-language-server: $schema=../../schema/scenario.schema.json
name: Two operations of one bundle cannot each spend a session's whole limit
tags: [account, session]

accounts:
  wallet:
    kind: session
    deployed: true
    balance: 10 UNIT
    sessions: [{ key: dave, allow: [{ transfer: eve, limit: 3 UNIT }] }]

steps:
  - { op: wallet, signers: [dave], calls: &spend [{ transfer: eve, value: 2 UNIT }], hold: true }
  - { op: wallet, signers: [dave], calls: *spend, nonceKey: 1, hold: true, as: second }
  - bundle: now
    expect:
      ops: { second: { rejected: AA23 } }
      changes: { balance: { eve: 2 UNIT } }
