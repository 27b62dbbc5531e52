# yaml-language-server: $schema=../../schema/scenario.schema.json
name: Approvals end after 30 days, and when the owners change
tags: [account, recovery]
include: ./_guarded-wallet.yaml

steps:
  - { call: wallet.approve_recovery, from: charlie, args: &proposal [[{ $key: eve }], 1] }
  - advance: 30d
  - { query: wallet.recoveries, expect: { returns: [{ approvals: [charlie] }] } }
  - advance: 1d
  - { call: wallet.approve_recovery, from: dave, args: *proposal }
  - { query: wallet.recoveries, expect: { returns: [{ approvals: [dave], readyAt: null }] } }

  # A recovery that has started keeps its approvals, until it has been ready for 30 days.
  - advance: 29d
  - { call: wallet.approve_recovery, from: charlie, args: *proposal }
  - advance: 31d
  - { query: wallet.finish_recovery, expect: { events: [wallet.RecoveryFinished] } }
  - advance: 2d
  - { call: wallet.finish_recovery, expect: { reverts: NotReady } }

  - { call: wallet.approve_recovery, from: charlie, args: *proposal }
  - op: wallet
    calls: [{ call: wallet.add_owner, args: [{ $key: ferdie }] }]
    expect: { events: [wallet.RecoveryCancelled] }
  - { query: wallet.recoveries, expect: { returns: [] } }
