# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An operation leaves the pool when its approval runs out, by the chain's clock
tags: [bundler]

accounts:
  wallet: { kind: simple, owner: bob, deployed: true }
paymasters:
  sponsor: { kind: verifying, signer: charlie, deposit: 5 UNIT }

steps:
  - op: wallet
    paymaster: { name: sponsor, validUntil: 10s }
    expect: { rejected: [AA32, -32503] }

  - { op: wallet, paymaster: { name: sponsor, validUntil: 10m }, hold: true, as: late }
  - advance: 9m
  - check: { pool: 1 }
  - advance: 2m
  - check: { pool: 0 }
  - bundle: now
    expect: { ops: { late: { rejected: AA32 } } }
