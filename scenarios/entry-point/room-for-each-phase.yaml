# yaml-language-server: $schema=../../schema/scenario.schema.json
name: No phase begins unless the bundle has all of its weight left, and 3 G for the EntryPoint
tags: [entry-point, errors]

factories:
  maker: { kind: double }
accounts:
  wallet: { kind: double, deposit: 5 UNIT, deployed: true }
paymasters:
  sponsor: { kind: double, script: [{ Context: 1 }], deposit: 5 UNIT }

x-op: &op
  sender: wallet
  nonce: { key: 0x000000000000000000000000000000000000000000000000, sequence: 0 }
  factory: null
  callData: 0x
  verificationLimits: &limits { refTime: 5_000_000_000, proofSize: 100_000, storageDeposit: 0 }
  callLimits: *limits
  preVerificationGas: 0
  maxFeePerGas: 0
  maxPriorityFeePerGas: 0
  paymaster: null
  signature: 0x
x-terms: &terms { address: sponsor, data: 0x, verificationLimits: *limits, postOpLimits: *limits }
x-half: &half { <<: *limits, refTime: 25_000_000_000 }
x-most: &most { <<: *limits, refTime: 48_000_000_000 }
x-bundle: &bundle
  query: entryPoint.handle_ops
  limits: { refTime: 50_000_000_000, proofSize: 2_000_000 }
  expect: { reverts: { FailedOp: { code: AA95 } } }

steps:
  - <<: *bundle
    args: [[{ <<: *op, verificationLimits: *most }], alice]
  - <<: *bundle
    args: [[{ <<: *op, sender: eve, factory: [maker, 0x, *most] }], alice]
  - <<: *bundle
    args: [[{ <<: *op, paymaster: { <<: *terms, verificationLimits: *most } }], alice]

  # A call and its postOp need their room together.
  - <<: *bundle
    args: [[{ <<: *op, callLimits: *half, paymaster: { <<: *terms, postOpLimits: *half } }], alice]
  - <<: *bundle
    args: [[{ <<: *op, callLimits: *half, paymaster: *terms }], alice]
    expect: { events: [sponsor.PostOpCalled] }
