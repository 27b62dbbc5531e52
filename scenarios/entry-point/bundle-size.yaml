# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A bundle holds 128 operations at most, in all its groups together
tags: [entry-point, errors]

x-op: &op
  sender: bob
  nonce: { key: 0x000000000000000000000000000000000000000000000000, sequence: 0 }
  factory: null
  callData: 0x
  verificationLimits: &nothing { refTime: 0, proofSize: 0, storageDeposit: 0 }
  callLimits: *nothing
  preVerificationGas: 0
  maxFeePerGas: 0
  maxPriorityFeePerGas: 0
  paymaster: null
  signature: 0x
x-group: &8 { aggregator: null, signature: 0x, ops: [*op, *op, *op, *op, *op, *op, *op, *op] }

steps:
  # The bundle is accepted, and its first sender is no account.
  - query: entryPoint.handle_aggregated_ops
    args: [[*8, *8, *8, *8, *8, *8, *8, *8, *8, *8, *8, *8, *8, *8, *8, *8], alice]
    expect: { reverts: { FailedOp: { index: 0, code: AA20 } } }
  - query: entryPoint.handle_aggregated_ops
    args:
      [[*8, *8, *8, *8, *8, *8, *8, *8, *8, *8, *8, *8, *8, *8, *8, *8, [[*op], null, 0x]], alice]
    expect: { reverts: TooManyOps }
