# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An owner whose ${what} is in a browser extension signs operations and messages
tags: [account, message]
cases:
  - { what: sr25519 key, account: { kind: simple, owner: bob, balance: 5 UNIT } }
  - { what: ecdsa key, account: { kind: simple, owner: bob, scheme: ecdsa, balance: 5 UNIT } }
  - { what: ed25519 key, account: { kind: modular, owners: [ed25519:bob], balance: 5 UNIT } }

accounts:
  wallet: $account

steps:
  - op: wallet
    signing: &extension { extension: true }
    calls: [{ transfer: dave, value: 1 UNIT }]
    expect: { changes: { balance: { dave: 1 UNIT } } }
  - { op: wallet, signers: [eve], signing: *extension, expect: { rejected: AA24 } }
  - {
      sign: wallet,
      hash: &hash 0x0101010101010101010101010101010101010101010101010101010101010101,
      signing: *extension,
      save: login,
    }
  - { query: wallet.is_valid_signature, args: [*hash, $login], expect: { returns: true } }
