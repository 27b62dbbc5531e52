# yaml-language-server: $schema=../../schema/scenario.schema.json
name: The aggregator registers a key only if it is in the group and its owner has the secret
tags: [aggregator, pairing]

aggregators:
  bls: { kind: bls }

steps:
  # A key that was made to cancel other people's can only come with somebody else's proof.
  - call: bls.register
    args:
      publicKey: &dave 0x11f11b3890525bf71e7120888eca8591125447a29d30f1f025745da4de5c77dd43934491b444ad066fbf6e0f8cdbad5514c7d8188ea2ec2b51d42562694bf481c69d6edaa2596fb6f7dbef09274146218335fac7d9a6b81dad26f5f92564f57a00272eadb60ff79ade64d4265c4e840e024ed7830c169c707dffd0d4dbc6102bf04bb0d535a0c9b6bf40747d6fb6a41002e6dbb9525e319afabd620b9da29c9ae8f971b8bfaed349cc7b15d2d01115571cadf97144042855700b95cfdb950b3f
      proof: 0x80171354baa77dd143e5d2d675e619a255e3a3384e2ccee9f0f2a9660357bb79f5d746e3f66179bfe8eeb50136f81ee5
    expect: { reverts: InvalidProof }
  - query: bls.public_key
    args: [{ $key: bls:dave }]
    expect: { reverts: UnknownKey }

  # The identity of G1, and then (0, 2), which is on the curve but has the order 3.
  - query: bls.register
    args:
      [
        *dave,
        &identity 0xc00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000,
      ]
    expect: { reverts: InvalidProof }
  - query: bls.register
    args:
      [
        *dave,
        0x800000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000,
      ]
    expect: { reverts: InvalidProof }

  # The identity of G2, which the identity of G1 would prove.
  - query: bls.register
    args:
      publicKey: 0x400000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000
      proof: *identity
    expect: { reverts: InvalidKey }

  # The point with x = 2 is on the curve, but outside the subgroup.
  - query: bls.register
    args:
      publicKey: 0x000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000002172e93db764a8400a7d5071b6b6f5de0da2f0f4a063119abca014006b7c40a2cfe291a1924e65db0d6d0fcfbf3bf3d5c18c6b864ae17dc9da64203ffefb966306425a7bc6aeb7c75247438372716284a4173830420cd476ba1a365b95bfcec38
      proof: &proof 0x804a598cd4f6a9044dd1b957f9c0cdf4130ce73f741f4e9fe45a2624a5f1dd9746bbec24b00d0416f40048f0708c03ce
    expect: { reverts: InvalidKey }

  - call: bls.register
    from: eve
    args: [*dave, *proof]
    expect:
      returns: { $key: bls:dave }
      events: [bls.KeyRegistered: { keyId: { $key: bls:dave } }]
  - query: bls.public_key
    args: [{ $key: bls:dave }]
    expect: { returns: *dave }
  - call: bls.register
    args: [*dave, *proof]
    expect: { noEvents: [bls.KeyRegistered] }

  # What a bundler asks. The signature and its double were computed with @noble/curves.
  - query: bls.validate_user_op_signature
    args:
      op: &op
        sender: dave
        nonce: [0x000000000000000000000000000000000000000000000000, 0]
        factory: null
        callData: 0x
        verificationLimits: [0, 0, 0]
        callLimits: [0, 0, 0]
        preVerificationGas: 0
        maxFeePerGas: 0
        maxPriorityFeePerGas: 0
        paymaster: null
        signature: 0x3bd48b5d5490227db848159390e5e2c2a05f329a82981b26b37c4d59b270a30b81364113b9ba4e7d3cc8c9a1fb3981b37edbf16485dc26679216ecd2063f6c978ebd18710c63b09f468b8db9dfea5489
      userOpHash: 0x1111111111111111111111111111111111111111111111111111111111111111
    expect: { returns: { $key: bls:dave } }
  - query: bls.aggregate_signatures
    args: [[*op, *op]]
    expect:
      returns: 0xa88c290ec12a17743d02d519defbbb52a3ce3fa63da1beb5219c4e4a000664dde9a471122552064d4a4e39254dcc7060
