# yaml-language-server: $schema=../../schema/scenario.schema.json
# The key and the assertion are those of "ES256 Credential with very long credential ID", in the
# test vectors of the W3C's Web Authentication Level 3.
name: An account verifies an assertion from the WebAuthn specification
tags: [account, passkey]

accounts:
  wallet: { kind: modular, owners: [bob], balance: 5 UNIT }

steps:
  - op: wallet
    calls:
      - call: wallet.add_owner
        args:
          - Passkey:
              publicKey: &key 0x3b8176b7504489cc593046d7988abb7905a742de6ac2cdc748a873c663e90cb11436d5edc9a75f23999eef9d5950a5c2455514ee1014084720f841a06b828a11
              rpIdHash: &example-org 0xbfabc37432958b063360d3ad6461c9c4735ae7f8edd46592a5e0f01452b2e4b5
              requiresVerification: true
              credentialId: 0x

  - query: wallet.is_signed_by_owners
    args:
      hash: &challenge 0xef1deba56dce48f674a447ccf63b9599258ce87648e5c396f2ef0ca1da460e3b
      proofs:
        - publicKey: *key
          # The authenticator data, the client data, and r and s.
          signature: 0x94bfabc37432958b063360d3ad6461c9c4735ae7f8edd46592a5e0f01452b2e4b50d0000000011027b2274797065223a22776562617574686e2e676574222c226368616c6c656e6765223a22377833727057334f53505a307045664d396a75566d53574d36485a4935634f573875384d6f647047446a73222c226f726967696e223a2268747470733a2f2f6578616d706c652e6f7267222c2263726f73734f726967696e223a66616c73657d3ecef83fb12a0cae7841055f9f87103a99fd14b424194bbf06c4623d3ee6e3fdd2ace346db262b1374a6b70faa51f518a42ddca13a4125ce6f5052a75bac9fb6
    expect: { returns: true }

  # The same signature, with no authenticator data and no client data.
  - query: wallet.is_signed_by_owners
    args:
      hash: *challenge
      proofs:
        - publicKey: *key
          signature: 0x00003ecef83fb12a0cae7841055f9f87103a99fd14b424194bbf06c4623d3ee6e3fdd2ace346db262b1374a6b70faa51f518a42ddca13a4125ce6f5052a75bac9fb6
    expect: { returns: false }

  # A passkey is known by its key, so it cannot become a second owner under another id.
  - op: wallet
    calls:
      - call: wallet.add_owner
        args: [Passkey: [*key, *example-org, false, 0x01]]
    expect: { reverts: Duplicate }

  # With one bit of y changed, the key is no point of the curve.
  - op: wallet
    calls:
      - call: wallet.add_owner
        args:
          - Passkey:
              publicKey: 0x3b8176b7504489cc593046d7988abb7905a742de6ac2cdc748a873c663e90cb11436d5edc9a75f23999eef9d5950a5c2455514ee1014084720f841a06b828a10
              rpIdHash: *example-org
              requiresVerification: true
              credentialId: 0x
    expect: { reverts: InvalidPasskey }
