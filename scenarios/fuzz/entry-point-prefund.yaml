name: No payer is charged above its prefund
description: The limits and the fee are fixed, and make a prefund of 1.033 UNIT.
tags: [fuzz]
include: ./_misbehaving.yaml

x-script: &script
  $oneOf:
    - []
    - [Trap]
    - [Loop]
    - [{ Refuse: sorry }]
    - [{ Spin: { $between: [0, 100000] } }]
    - [{ Fill: { $between: [1, 4] } }]
    - [{ Fill: 1 }, Trap]
    - [{ RevertZeros: { $between: [0, 16000] } }]
    - [{ ReturnZeros: { $between: [0, 16000] } }]
    - [{ DepositTo: { account: rogue, value: { $between: [0, 2 UNIT] } } }]
    - [{ WithdrawTo: { to: eve, amount: { $between: [0, 600 UNIT] } } }]
    - [{ IncrementNonce: { $between: [0, 2] } }]
    - [{ Try: [Reenter] }]

x-limits: &limits { refTime: 5_000_000_000, proofSize: 500_000, storageDeposit: 0.25 UNIT }

steps:
  - fuzz: []
    runs: 2
    depth: 10
    actions:
      - op: wallet
        paymaster: { name: sponsor, script: [{ PostOp: *script }] }
        calls: [{ call: rogue.run, args: [*script] }]
        via: entryPoint
        override:
          verificationGasLimit: *limits
          paymasterVerificationGasLimit: *limits
          callGasLimit: *limits
          paymasterPostOpGasLimit: *limits
          preVerificationGas: 1_000_000
          maxFeePerGas: 1000
          maxPriorityFeePerGas: { $between: [0, 1000] }
        expect:
          mayFail: true
          cost: { lte: 1.033 UNIT }
          changes:
            funds: { wallet: 0 }
