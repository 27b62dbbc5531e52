# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A multisig refuses ${what}
tags: [account, multisig]
cases:
  - { what: no signer, signers: [], signing: {} }
  - { what: one signer of two, signers: [bob], signing: {} }
  - { what: the same signer twice, signers: [bob, bob], signing: {} }
  - { what: an owner and a stranger, signers: [bob, eve], signing: {} }
  - { what: an owner's key of another scheme, signers: [bob, ecdsa:bob], signing: {} }
  - what: a stranger's signature under an owner's name
    signers: [bob, eve]
    signing: { claims: [bob, dave] }
  - what: one owner's signature under two names
    signers: [bob, bob]
    signing: { claims: [bob, dave] }
  - what: signatures of another operation
    signers: [bob, ecdsa:charlie]
    signing: { challenge: 0x1111111111111111111111111111111111111111111111111111111111111111 }

accounts:
  vault: { kind: multisig, owners: [bob, ecdsa:charlie, dave], threshold: 2, balance: 10 UNIT }

steps:
  - op: vault
    signers: $signers
    signing: $signing
    calls: [{ transfer: eve, value: 1 UNIT }]
    expect: { rejected: AA24 }

  # The EntryPoint refuses it too, if a bundler lets it through.
  - op: vault
    signers: $signers
    signing: $signing
    calls: [{ transfer: eve, value: 1 UNIT }]
    via: entryPoint
    expect: { rejected: AA24, changes: { balance: { eve: 0, vault: 0 } } }
