# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An ed25519 key is an owner like any other
tags: [account, multisig]

accounts:
  vault: { kind: multisig, owners: [ed25519:bob, charlie], threshold: 2, balance: 10 UNIT }

steps:
  - op: vault
    calls: [{ transfer: dave, value: 1 UNIT }]
    expect: { changes: { balance: { dave: 1 UNIT } } }
  - op: vault
    signers: [ed25519:eve, charlie]
    signing: { claims: [ed25519:bob, charlie] }
    expect: { rejected: AA24 }

  # Anyone can sign for a point of small order, such as the identity.
  - op: vault
    calls:
      [
        {
          call: vault.add_owner,
          args: [Ed25519: 0x0100000000000000000000000000000000000000000000000000000000000000],
        },
      ]
    expect: { reverts: InvalidKey }
