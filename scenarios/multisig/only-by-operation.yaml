# yaml-language-server: $schema=../../schema/scenario.schema.json
name: Not even an owner can get round the threshold by calling the account directly
tags: [account, multisig]

accounts:
  vault: { kind: multisig, owners: [alice, bob], balance: 10 UNIT, deployed: true }

steps:
  - call: vault.execute
    args: [[{ to: alice, value: 1 UNIT, data: 0x }]]
    expect: &refused { reverts: Unauthorized }
  - { call: vault.add_owner, args: [{ $key: eve }], expect: *refused }
  - { call: vault.remove_owner, args: [{ $key: bob }], expect: *refused }
  - { call: vault.set_threshold, args: [1], expect: *refused }
  - { call: vault.set_guardians, args: [null], expect: *refused }
  - { call: vault.cancel_recovery, expect: *refused }
  - { call: vault.remove_session, args: [{ $key: eve }], expect: *refused }
  - { call: vault.upgrade, args: [{ $code: counter }], expect: *refused }
  - call: vault.add_session
    args:
      - { key: { $key: eve }, validAfter: 0, validUntil: null, feeLimit: 0, permissions: [] }
    expect: *refused

  - op: vault
    override: { signature: 0xff }
    expect: { rejected: AA23, reason: MalformedData }
