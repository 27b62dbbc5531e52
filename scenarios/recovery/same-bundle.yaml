# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An owner that a recovery removes cannot return by an operation of the same bundle
tags: [account, recovery]

accounts:
  friend: { kind: simple, owner: charlie, balance: 5 UNIT, deployed: true }
  wallet:
    { kind: recovery, owner: bob, guardians: [dave], delay: 1d, balance: 10 UNIT, deployed: true }

steps:
  - { call: wallet.approve_recovery, from: dave, args: [[{ $key: eve }], 1] }
  - advance: 1d

  # Nor by the later calls of the operation that finishes it.
  - op: wallet
    calls:
      [
        &finish { call: wallet.finish_recovery },
        &return { call: wallet.add_owner, args: [{ $key: bob }] },
      ]
    expect: { reverts: Unauthorized }
  # Nor by having the account validate again in the middle of the bundle.
  - op: wallet
    override: { callData: { $selector: wallet.validate_user_op } }
    expect: { rejected: AA23, reason: may not send validate_user_op }

  - { op: friend, calls: [*finish], hold: true }
  - { op: wallet, calls: [*return], hold: true, as: late }
  - bundle: now
    expect: { ops: { late: { reverts: Unauthorized } } }
  - { query: wallet.owners, expect: { returns: [{ $key: eve }] } }

  - op: wallet
    signers: [eve]
    calls: [{ transfer: ferdie, value: 1 UNIT }]
    expect: { changes: { balance: { ferdie: 1 UNIT } } }
