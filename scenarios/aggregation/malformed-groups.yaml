# yaml-language-server: $schema=../../schema/scenario.schema.json
name: The aggregator refuses a group that names an unknown key, or whose parts do not fit
tags: [aggregator]

aggregators:
  bls: { kind: bls }

steps:
  - query: bls.validate_signatures
    args:
      ops:
        - &op
          sender: bob
          nonce: [0x000000000000000000000000000000000000000000000000, 0]
          factory: null
          callData: 0x
          verificationLimits: [0, 0, 0]
          callLimits: [0, 0, 0]
          preVerificationGas: 0
          maxFeePerGas: 0
          maxPriorityFeePerGas: 0
          paymaster: null
          signature: { $key: bls:bob }
      userOpHashes: [0x1111111111111111111111111111111111111111111111111111111111111111]
      signature: &identity 0xc00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000
    expect: { reverts: { Custom: the BLS key is not registered } }

  - query: bls.validate_signatures
    args:
      ops: [*op]
      userOpHashes: []
      signature: 0x80171354baa77dd143e5d2d675e619a255e3a3384e2ccee9f0f2a9660357bb79f5d746e3f66179bfe8eeb50136f81ee5
    expect: { reverts: MalformedData }

  # An empty product is one, so the identity would pass for an empty group's signature.
  - query: bls.validate_signatures
    args: [[], [], *identity]
    expect: { reverts: MalformedData }

  - query: bls.aggregate_signatures
    args: [[*op]]
    expect: { reverts: MalformedData }
