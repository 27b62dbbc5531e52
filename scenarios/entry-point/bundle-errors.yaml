# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A bundle that is wrongly sent is refused with AA90 to AA95
tags: [entry-point, errors]

accounts:
  wallet: { kind: double, deposit: 5 UNIT, deployed: true }
keys:
  stranger: {}

steps:
  - call: entryPoint.handle_ops
    args: [[], 0x0000000000000000000000000000000000000000000000000000000000000000]
    expect: { reverts: { FailedBundle: { code: AA90 } } }
  - call: entryPoint.handle_ops
    args: [[], entryPoint]
    expect: { reverts: { FailedBundle: { code: AA90 } } }

  # At this price the operation earns less than the existential deposit, which a new account needs.
  - call: entryPoint.handle_ops
    args:
      - - &operation
          sender: wallet
          nonce: { key: 0x000000000000000000000000000000000000000000000000, sequence: 0 }
          factory: null
          callData: 0x
          verificationLimits:
            &limits { refTime: 5_000_000_000, proofSize: 100_000, storageDeposit: 0 }
          callLimits: *limits
          preVerificationGas: 0
          maxFeePerGas: 1
          maxPriorityFeePerGas: 0
          paymaster: null
          signature: 0x
      - stranger
    expect: { reverts: { FailedBundle: { code: AA91 } } }

  - call: entryPoint.inner_call
    args: [0, Execution, wallet, *limits, 0x]
    expect: { reverts: { FailedBundle: { code: AA92 } } }
  - call: entryPoint.inner_execute
    args:
      call:
        index: 0
        sender: wallet
        callLimits: *limits
        paymaster: wallet
        postOpLimits: *limits
        bill: { gas: 0, feePerGas: 0, storageDeposit: 0 }
        start: 0
      context: 0x
      input: 0x
    expect: { reverts: { FailedBundle: { code: AA92 } } }

  - call: entryPoint.handle_ops
    args: [[{ <<: *operation, maxFeePerGas: 0xffffffffffffffffffffffffffffffff }], alice]
    expect: { reverts: { FailedOp: { index: 0, code: AA94 } } }
  - call: entryPoint.handle_ops
    args: [[{ <<: *operation, preVerificationGas: 0xffffffffffffffff }], alice]
    expect: { reverts: { FailedOp: { index: 0, code: AA94 } } }

  # The call could have used more weight than the bundle has left, so it is not begun.
  - call: entryPoint.handle_ops
    args: [[{ <<: *operation, callLimits: { <<: *limits, refTime: 900_000_000_000 } }], alice]
    expect: { reverts: { FailedOp: { index: 0, code: AA95 } } }
  - call: entryPoint.handle_ops
    args:
      [[{ <<: *operation, verificationLimits: { <<: *limits, refTime: 900_000_000_000 } }], alice]
    expect: { reverts: { FailedOp: { index: 0, code: AA95 } } }

  - query: entryPoint.simulate_validation
    args: [[*operation]]
    expect: { reverts: { Validated: [{ account: { verdict: Valid }, paymaster: null }] } }
  - query: entryPoint.simulate_validation
    args: [[*operation, *operation]]
    expect: { reverts: { Failed: { FailedOp: { index: 1, code: AA25 } } } }

  - query: entryPoint.get_user_op_hash
    args: [*operation]
    save: hash
  - call: entryPoint.handle_ops
    args: [[*operation], alice]
    expect:
      events:
        - entryPoint.UserOperationEvent: { userOpHash: $hash, success: true }
