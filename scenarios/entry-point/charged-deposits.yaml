# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An operation is charged the declared storage deposit of each phase that takes effect
description: Gas is free here, and each phase declares another power of two.
tags: [entry-point, deposit]

contracts:
  counter: { fixture: counter }
accounts:
  wallet: { kind: simple, owner: bob, deposit: 50 UNIT }
paymasters:
  sponsor: { kind: double, script: [{ Context: 1 }], deposit: 50 UNIT }

x-own: &own
  maxFeePerGas: 0
  maxPriorityFeePerGas: 0
  verificationGasLimit: { storageDeposit: 1 UNIT }
  callGasLimit: { storageDeposit: 2 UNIT }
x-sponsored: &sponsored
  <<: *own
  paymasterVerificationGasLimit: { storageDeposit: 4 UNIT }
  paymasterPostOpGasLimit: { storageDeposit: 8 UNIT }

steps:
  - op: wallet
    via: entryPoint
    paymaster: sponsor
    calls: &succeed [{ call: counter.add, args: [0] }]
    override: { <<: *sponsored, factoryGasLimit: { storageDeposit: 16 UNIT } }
    expect:
      cost: 31 UNIT
      events: [sponsor.PostOpCalled: { actualCost: 23 UNIT }]
      noEvents: [entryPoint.UserOperationPrefundTooLow, entryPoint.SignatureAggregatorChanged]
  - op: wallet
    via: entryPoint
    paymaster: sponsor
    calls: &fail [{ call: counter.decrement }]
    override: *sponsored
    expect:
      reverts: Underflow
      cost: 13 UNIT
      events: [sponsor.PostOpCalled: { actualCost: 5 UNIT }]

  - { op: wallet, via: entryPoint, calls: *succeed, override: *own, expect: { cost: 3 UNIT } }
  - op: wallet
    via: entryPoint
    calls: *fail
    override: *own
    expect: { reverts: Underflow, cost: 1 UNIT }
  - { op: wallet, via: entryPoint, override: { <<: *own, callData: 0x }, expect: { cost: 1 UNIT } }
