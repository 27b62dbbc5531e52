# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A guardian has one vote, and cannot hold up the others
tags: [account, recovery]
include: ./_guarded-wallet.yaml

steps:
  - call: wallet.approve_recovery
    from: ferdie
    args: &honest [[{ $key: alice }], 1]
    expect: { reverts: NotGuardian }
  - call: wallet.approve_recovery
    from: charlie
    args: [[{ $key: alice }], 2]
    expect: { reverts: InvalidThreshold }

  - { call: wallet.approve_recovery, from: charlie, args: *honest }
  - { call: wallet.approve_recovery, from: charlie, args: *honest, expect: { reverts: Duplicate } }
  - { call: wallet.approve_recovery, from: dave, args: *honest }

  # Eve proposes herself, and then someone else. Only her own vote moves.
  - { call: wallet.approve_recovery, from: eve, args: [[{ $key: eve }], 1] }
  - call: wallet.approve_recovery
    from: eve
    args: [[{ $key: ferdie }], 1]
    expect: { events: [wallet.RecoveryApprovalWithdrawn: { guardian: eve }] }
  - query: wallet.recoveries
    expect:
      returns:
        - { approvals: [charlie, dave], readyAt: { gt: 0 } }
        - { approvals: [eve], readyAt: null, owners: { members: [{ $key: ferdie }] } }

  - advance: 2d
  - call: wallet.finish_recovery
  - query: wallet.owners
    expect: { returns: [{ $key: alice }] }
  - query: wallet.recoveries
    expect: { returns: [] }
