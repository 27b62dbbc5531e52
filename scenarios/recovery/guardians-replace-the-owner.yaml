# yaml-language-server: $schema=../../schema/scenario.schema.json
name: Two of three guardians replace a lost key, once the delay is over
tags: [account, recovery]
include: ./_guarded-wallet.yaml

steps:
  - call: wallet.approve_recovery
    from: charlie
    args: &new-owner { owners: [{ $key: ferdie }], threshold: 1 }
    expect:
      events: [wallet.RecoveryApproved: { guardian: charlie }]
      noEvents: [wallet.RecoveryStarted]
  - advance: 3d
  - call: wallet.finish_recovery
    expect: { reverts: NotReady }

  # The delay starts with the second approval. A third does not start it again.
  - call: wallet.approve_recovery
    from: dave
    args: *new-owner
    expect: { events: [wallet.RecoveryStarted] }
  - advance: 47h
  - call: wallet.approve_recovery
    from: eve
    args: *new-owner
    expect: { noEvents: [wallet.RecoveryStarted] }
  - call: wallet.finish_recovery
    expect: { reverts: NotReady }
  - op: wallet
    signers: [ferdie]
    expect: { rejected: AA24 }

  - advance: 1h
  - call: wallet.finish_recovery
    expect:
      events:
        - wallet.OwnerRemoved: { owner: { $key: bob } }
        - wallet.OwnerAdded: { owner: { $key: ferdie } }
        - wallet.RecoveryFinished
  - call: wallet.finish_recovery
    expect: { reverts: NotReady }

  - op: wallet
    expect: { rejected: AA24 }
  - op: wallet
    signers: [ferdie]
    calls: [{ transfer: alice, value: 1 UNIT }]
    expect: { changes: { balance: { alice: 1 UNIT } } }
