# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A recovery stops when too few guardians still back it
tags: [account, recovery]
include: ./_guarded-wallet.yaml

steps:
  - { call: wallet.withdraw_approval, from: charlie, expect: { reverts: NotFound } }
  - { call: wallet.withdraw_approval, from: alice, expect: { reverts: NotGuardian } }

  - { call: wallet.approve_recovery, from: charlie, args: &proposal [[{ $key: alice }], 1] }
  - { call: wallet.approve_recovery, from: dave, args: *proposal }
  - { call: wallet.approve_recovery, from: eve, args: *proposal }
  - advance: 2d

  - { call: wallet.withdraw_approval, from: eve }
  - query: wallet.finish_recovery
    expect: { events: [wallet.RecoveryFinished] }
  - { call: wallet.withdraw_approval, from: dave }
  - { call: wallet.finish_recovery, expect: { reverts: NotReady } }

  # With its approvals back, it waits the whole delay again.
  - { call: wallet.approve_recovery, from: dave, args: *proposal }
  - { call: wallet.finish_recovery, expect: { reverts: NotReady } }
