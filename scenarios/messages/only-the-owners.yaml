# yaml-language-server: $schema=../../schema/scenario.schema.json
name: Neither a session key nor too few owners can sign a message
tags: [account, message]

accounts:
  wallet:
    kind: modular
    owners: [bob, charlie]
    threshold: 2
    sessions: [{ key: dave, allow: [] }]
    deployed: true

steps:
  - {
      sign: wallet,
      hash: &hash 0x0101010101010101010101010101010101010101010101010101010101010101,
      signers: [dave],
      save: session,
    }
  - { query: wallet.is_valid_signature, args: [*hash, $session], expect: { returns: false } }
  - { sign: wallet, hash: *hash, signers: [bob, bob], save: one }
  - { query: wallet.is_valid_signature, args: [*hash, $one], expect: { returns: false } }
