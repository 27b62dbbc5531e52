# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An unstaked paymaster may read its plain fields, as long as they stay the same
tags: [rules]

accounts:
  wallet: { kind: simple, owner: bob, deployed: true }
paymasters:
  sponsor: { kind: verifying, signer: charlie, deposit: 10 UNIT, stake: 0 }
  restless: { kind: double, deposit: 10 UNIT, stake: 0 }

steps:
  - { op: wallet, paymaster: sponsor }

  - { op: wallet, paymaster: restless, hold: true, as: pending }
  - { call: restless.set_script, args: [[{ Mark: 1 }]] }
  - bundle: now
    expect: { ops: { pending: { rejected: COD-010, reason: the root cell of paymaster restless } } }
