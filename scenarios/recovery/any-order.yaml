# yaml-language-server: $schema=../../schema/scenario.schema.json
name: Guardians who list the same owners in another order agree
tags: [account, recovery]
include: ./_guarded-wallet.yaml

steps:
  - { call: wallet.approve_recovery, from: charlie, args: [[{ $key: eve }, { $key: ferdie }], 1] }
  - call: wallet.approve_recovery
    from: charlie
    args: [&reversed [{ $key: ferdie }, { $key: eve }], 1]
    expect: { reverts: Duplicate }
  - call: wallet.approve_recovery
    from: dave
    args: [*reversed, 2]
    expect: { noEvents: [wallet.RecoveryStarted] }
  - query: wallet.approve_recovery
    from: dave
    args: [[{ $key: eve }, { $key: ferdie }, { $key: dave }], 1]
    expect: { noEvents: [wallet.RecoveryStarted] }
  - query: wallet.approve_recovery
    from: dave
    args: [[{ $key: eve }, { $key: dave }], 1]
    expect: { noEvents: [wallet.RecoveryStarted] }
  - { call: wallet.approve_recovery, from: dave, args: [*reversed, 1] }
  - advance: 2d
  - call: wallet.finish_recovery
  - { query: wallet.owners, expect: { returns: [{ $key: eve }, { $key: ferdie }] } }
  # It pays for no cell that it does not need.
  - check: { storage: { wallet: { grants: null, handover: null } } }
