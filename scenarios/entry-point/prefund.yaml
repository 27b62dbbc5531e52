# yaml-language-server: $schema=../../schema/scenario.schema.json
name: The prefund is every limit, and 3,000,000 gas for each phase
tags: [entry-point, deposit]

accounts:
  wallet:
    kind: double
    script: [SkipPrefund]
    deposit: 500_032_001_999
    deployed: true

x-op: &op
  sender: wallet
  nonce: { key: 0x000000000000000000000000000000000000000000000000, sequence: 0 }
  factory: null
  callData: 0x
  verificationLimits:
    &limits { refTime: 5_000_000_000, proofSize: 100_000, storageDeposit: 0.25 UNIT }
  callLimits: *limits
  preVerificationGas: 1000
  maxFeePerGas: 2
  maxPriorityFeePerGas: 0
  paymaster: null
  signature: 0x

steps:
  - query: entryPoint.handle_ops
    args: [[*op], alice]
    expect: { reverts: { FailedOp: { code: AA21 } } }
  - { call: entryPoint.deposit_to, args: [wallet], value: 1 }
  - { query: entryPoint.handle_ops, args: [[*op], alice] }
