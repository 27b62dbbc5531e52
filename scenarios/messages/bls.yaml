# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A BLS account has its aggregator check a message
tags: [account, message, pairing]

aggregators:
  pairing: { kind: bls, keys: [eve] }
accounts:
  wallet: { kind: bls, aggregator: pairing, owner: bob, deployed: true }

steps:
  - {
      sign: wallet,
      hash: &hash 0x0101010101010101010101010101010101010101010101010101010101010101,
      save: login,
    }
  - { query: wallet.is_valid_signature, args: [*hash, $login], expect: { returns: true } }
  - {
      query: wallet.is_valid_signature,
      args: [0x0000000000000000000000000000000000000000000000000000000000000000, $login],
      expect: { returns: false },
    }
  - { sign: wallet, hash: *hash, signers: [eve], save: other }
  - { query: wallet.is_valid_signature, args: [*hash, $other], expect: { returns: false } }
