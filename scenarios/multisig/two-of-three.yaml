# yaml-language-server: $schema=../../schema/scenario.schema.json
name: Any two of three owners can sign, whatever their kinds of key
tags: [account, multisig]

accounts:
  vault:
    kind: multisig
    owners: [bob, ecdsa:charlie, passkey:laptop]
    threshold: 2
    balance: 10 UNIT

steps:
  # Without `signers`, the first two owners sign.
  - op: vault
    calls: [{ transfer: eve, value: 1 UNIT }]
    expect:
      events:
        - vault.OwnerAdded: { owner: { Sr25519: bob } }
        - vault.ThresholdChanged: { threshold: 2 }
        - entryPoint.AccountDeployed: { sender: vault }
      changes: { balance: { eve: 1 UNIT } }

  - op: vault
    signers: [passkey:laptop, bob]
    calls: [{ transfer: eve, value: 2 UNIT }]
    expect: { changes: { balance: { eve: 2 UNIT } } }

  - query: vault.owners
    expect:
      returns: [{ $key: bob }, { $key: ecdsa:charlie }, { $key: passkey:laptop }]
