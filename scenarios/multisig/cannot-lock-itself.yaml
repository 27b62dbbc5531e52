# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A multisig keeps distinct owners, and a threshold that they can meet
tags: [account, multisig]

accounts:
  vault: { kind: multisig, owners: [bob, charlie], threshold: 2, balance: 10 UNIT }

steps:
  - op: vault
    calls: [{ call: vault.remove_owner, args: [{ $key: bob }] }]
    expect: { reverts: InvalidThreshold }
  - op: vault
    calls: [{ call: vault.set_threshold, args: [0] }]
    expect: { reverts: InvalidThreshold }
  - op: vault
    calls: [{ call: vault.set_threshold, args: [3] }]
    expect: { reverts: InvalidThreshold }
  - op: vault
    calls: [{ call: vault.add_owner, args: [{ $key: bob }] }]
    expect: { reverts: Duplicate }
  - op: vault
    calls: [{ call: vault.remove_owner, args: [{ $key: eve }] }]
    expect: { reverts: NotFound }

  - query: vault.owners
    expect: { returns: [{ $key: bob }, { $key: charlie }] }
  - query: vault.threshold
    expect: { returns: 2 }
