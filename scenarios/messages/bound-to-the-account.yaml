# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A message that a ${account.kind} account signs is good for that account and that hash alone
tags: [account, message]
cases:
  - account: { kind: simple, owner: bob, deployed: true }
  - account:
      {
        kind: multisig,
        owners: [bob, ecdsa:bob, ed25519:bob, passkey:bob],
        threshold: 4,
        deployed: true,
      }

accounts:
  wallet: $account
  twin: $account

steps:
  - {
      sign: wallet,
      hash: &hash 0x0101010101010101010101010101010101010101010101010101010101010101,
      save: login,
    }
  - { query: wallet.is_valid_signature, args: [*hash, $login], expect: { returns: true } }
  - { query: twin.is_valid_signature, args: [*hash, $login], expect: &no { returns: false } }
  - {
      query: wallet.is_valid_signature,
      args: [0x0000000000000000000000000000000000000000000000000000000000000000, $login],
      expect: *no,
    }
  - { query: wallet.is_valid_signature, args: [*hash, 0xff], expect: *no }
