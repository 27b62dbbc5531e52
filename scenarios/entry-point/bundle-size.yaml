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
---
name: The contexts of a bundle's paymasters have 64 KiB at most, together
tags: [entry-point, errors, paymaster]

accounts:
  wallet: { kind: double, deployed: true }
paymasters:
  sponsor: { kind: double, script: [{ Context: 2048 }], deposit: 50 UNIT }

x-op: &op
  sender: wallet
  nonce: [&key 0x000000000000000000000000000000000000000000000000, 0]
  factory: null
  callData: 0x
  verificationLimits: &limits { refTime: 5_000_000_000, proofSize: 100_000, storageDeposit: 1 UNIT }
  callLimits: &nothing { refTime: 0, proofSize: 0, storageDeposit: 0 }
  preVerificationGas: 0
  maxFeePerGas: 0
  maxPriorityFeePerGas: 0
  paymaster: [sponsor, 0x, { <<: *limits, storageDeposit: 0 }, *nothing]
  signature: 0x

steps:
  - query: entryPoint.handle_ops
    limits: { refTime: 1_000_000_000_000, proofSize: 50_000_000 }
    args:
      - - *op
        - { <<: *op, nonce: [*key, 1] }
        - { <<: *op, nonce: [*key, 2] }
        - { <<: *op, nonce: [*key, 3] }
        - { <<: *op, nonce: [*key, 4] }
        - { <<: *op, nonce: [*key, 5] }
        - { <<: *op, nonce: [*key, 6] }
        - { <<: *op, nonce: [*key, 7] }
        - { <<: *op, nonce: [*key, 8] }
        - { <<: *op, nonce: [*key, 9] }
        - { <<: *op, nonce: [*key, 10] }
        - { <<: *op, nonce: [*key, 11] }
        - { <<: *op, nonce: [*key, 12] }
        - { <<: *op, nonce: [*key, 13] }
        - { <<: *op, nonce: [*key, 14] }
        - { <<: *op, nonce: [*key, 15] }
        - { <<: *op, nonce: [*key, 16] }
        - { <<: *op, nonce: [*key, 17] }
        - { <<: *op, nonce: [*key, 18] }
        - { <<: *op, nonce: [*key, 19] }
        - { <<: *op, nonce: [*key, 20] }
        - { <<: *op, nonce: [*key, 21] }
        - { <<: *op, nonce: [*key, 22] }
        - { <<: *op, nonce: [*key, 23] }
        - { <<: *op, nonce: [*key, 24] }
        - { <<: *op, nonce: [*key, 25] }
        - { <<: *op, nonce: [*key, 26] }
        - { <<: *op, nonce: [*key, 27] }
        - { <<: *op, nonce: [*key, 28] }
        - { <<: *op, nonce: [*key, 29] }
        - { <<: *op, nonce: [*key, 30] }
        - { <<: *op, nonce: [*key, 31] }
        - { <<: *op, nonce: [*key, 32] }
      - alice
    expect: { reverts: { FailedOp: { index: 32, code: AA35 } } }
