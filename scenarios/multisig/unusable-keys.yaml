# yaml-language-server: $schema=../../schema/scenario.schema.json
name: No account takes ${what} as an owner
tags: [account, multisig]
cases:
  - {
      what: bytes that are no sr25519 key,
      key: { Sr25519: 0x0800000000000000000000000000000000000000000000000000000000000000 },
    }
  - {
      what: an ecdsa key of zeros,
      key: { Ecdsa: 0x000000000000000000000000000000000000000000000000000000000000000000 },
    }
  - {
      what: an ecdsa key with prefix 04,
      key: { Ecdsa: 0x040000000000000000000000000000000000000000000000000000000000000001 },
    }
  - {
      what: an ecdsa key off the curve,
      key: { Ecdsa: 0x020000000000000000000000000000000000000000000000000000000000000005 },
    }

accounts:
  vault: { kind: multisig, owners: [bob], balance: 10 UNIT }
  wallet: { kind: simple, owner: bob, balance: 10 UNIT }

steps:
  - { op: vault, calls: [{ call: vault.add_owner, args: [$key] }], expect: { reverts: InvalidKey } }
  - {
      op: wallet,
      calls: [{ call: wallet.set_owner, args: [$key] }],
      expect: { reverts: InvalidKey },
    }
