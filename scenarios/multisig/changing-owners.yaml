# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An operation changes the owners and the threshold, for the next one
tags: [account, multisig]

accounts:
  vault: { kind: multisig, owners: [bob, charlie], threshold: 2, balance: 10 UNIT }

steps:
  - op: vault
    calls:
      - { call: vault.add_owner, args: [{ $key: ecdsa:dave }] }
      - { call: vault.add_owner, args: [{ $key: eve }] }
      - { call: vault.remove_owner, args: [{ $key: bob }] }
      - { call: vault.set_threshold, args: [3] }
    expect:
      events:
        - vault.OwnerAdded: { owner: { $key: ecdsa:dave } }
        - vault.OwnerRemoved: { owner: { $key: bob } }
        - vault.ThresholdChanged: { threshold: 3 }
  - query: vault.owners
    expect: { returns: [{ $key: charlie }, { $key: ecdsa:dave }, { $key: eve }] }
  - query: vault.threshold
    expect: { returns: 3 }

  - op: vault
    signers: [bob, charlie, eve]
    expect: { rejected: AA24 }
  - op: vault
    signers: [eve, ecdsa:dave, charlie]
    calls: [{ transfer: ferdie, value: 1 UNIT }]
    expect: { changes: { balance: { ferdie: 1 UNIT } } }
