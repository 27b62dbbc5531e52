# yaml-language-server: $schema=../../schema/scenario.schema.json
name: The sr25519 key of zeros stands for nobody, and counts towards no threshold
tags: [account, multisig]

accounts:
  vault: { kind: multisig, owners: [bob], balance: 10 UNIT }
  wallet: { kind: simple, owner: bob, balance: 10 UNIT }

steps:
  - op: vault
    calls:
      [
        {
          call: vault.add_owner,
          args:
            [
              &nobody {
                Sr25519: 0x0000000000000000000000000000000000000000000000000000000000000000,
              },
            ],
        },
      ]
  - op: vault
    calls: [{ call: vault.set_threshold, args: [2] }]
    expect: { reverts: InvalidThreshold }
  - op: vault
    calls: [{ call: vault.remove_owner, args: [{ $key: bob }] }]
    expect: { reverts: InvalidThreshold }
  - op: wallet
    calls: [{ call: wallet.set_owner, args: [*nobody] }]
    expect: { reverts: InvalidKey }
