# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An account can ask for the whole operation when it executes
tags: [entry-point]

accounts:
  wallet: { kind: double, deposit: 5 UNIT, deployed: true }

steps:
  - op: wallet
    # The selector of ExecuteUserOp::execute_user_op.
    override: { callData: 0x36d49e2f }
    save: sent
    expect:
      events: [wallet.UserOpExecuted: { userOpHash: $sent.hash, sequence: 0 }]
---
name: A call may return more than the EntryPoint has any use for
tags: [entry-point]

accounts:
  wallet: { kind: double, deposit: 5 UNIT, deployed: true }

steps:
  - op: wallet
    override: { callData: { $call: wallet.run, args: [[ReturnZeros: 10_000]] } }
    expect:
      events: [entryPoint.UserOperationEvent: { success: true }]
