# yaml-language-server: $schema=../../schema/scenario.schema.json
name: The owner cancels a recovery during its delay
tags: [account, recovery]
include: ./_guarded-wallet.yaml

steps:
  - op: wallet
    calls: [{ call: wallet.cancel_recovery }]
    expect: { reverts: NotFound }

  - { call: wallet.approve_recovery, from: charlie, args: &thief [[{ $key: eve }], 1] }
  - { call: wallet.approve_recovery, from: eve, args: *thief }
  - advance: 1d
  - op: wallet
    calls: [{ call: wallet.cancel_recovery }]
    expect: { events: [wallet.RecoveryCancelled] }

  # The approvals went with it, so one guardian cannot bring it back.
  - { call: wallet.approve_recovery, from: eve, args: *thief }
  - advance: 3d
  - call: wallet.finish_recovery
    expect: { reverts: NotReady }
  - query: wallet.owners
    expect: { returns: [{ $key: bob }] }
