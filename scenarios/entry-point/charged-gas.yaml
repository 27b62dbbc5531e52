# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An operation is charged the gas that it uses, and a tenth of what it reserves in vain
description: At a fee of 1 for each gas, and with no storage deposits, the cost is the gas.
tags: [entry-point]

accounts:
  wallet: { kind: double, deposit: 5 UNIT, deployed: true }
paymasters:
  sponsor: { kind: double, script: [{ Context: 1 }], deposit: 5 UNIT }

x-limits: &limits { refTime: 30_000_000_000, proofSize: 200_000, storageDeposit: 0 }
x-terms: &terms
  maxFeePerGas: 1
  maxPriorityFeePerGas: 1
  preVerificationGas: 0
  verificationGasLimit: *limits
  callGasLimit: *limits
x-sponsored: &sponsored
  <<: *terms
  paymasterVerificationGasLimit: *limits
  paymasterPostOpGasLimit: *limits
# About 20,000,000 gas.
x-work: &work [{ Spin: 2_700_000 }]

steps:
  # 3,000,000 of this is the penalty.
  - op: wallet
    via: entryPoint
    calls: &idle [{ call: wallet.run, args: [[]] }]
    override: *terms
    save: idle
    expect:
      cost: { gt: 4_000_000, lt: 7_000_000 }
      events: [entryPoint.UserOperationEvent: { actualGasUsed: $idle.cost }]
  - op: wallet
    via: entryPoint
    signing: { script: *work }
    calls: *idle
    override: *terms
    expect: { cost: { gt: 20_000_000, lt: 30_000_000 } }

  # postOp is told all but its own part and the penalty.
  - op: wallet
    via: entryPoint
    paymaster: sponsor
    calls: [{ call: wallet.run, args: [*work] }]
    override: *sponsored
    expect:
      cost: { gt: 27_500_000, lt: 31_500_000 }
      events: [sponsor.PostOpCalled: { actualCost: { gt: 20_000_000, lt: 30_000_000 } }]

  # The fee is the chain's base fee plus the priority fee, if the maximum allows.
  - op: wallet
    via: entryPoint
    paymaster: sponsor
    override: { <<: *sponsored, maxFeePerGas: 9000, maxPriorityFeePerGas: 5000 }
    expect:
      events: [sponsor.PostOpCalled: { feePerGas: { gt: 5000, lte: 6100 } }]
