# yaml-language-server: $schema=../../schema/scenario.schema.json
name: Nobody but the EntryPoint can have the ${it} paymaster validate an operation
tags: [paymaster]
cases:
  - { it: verifying }
  - { it: listing }
  - { it: selling }

contracts:
  usd: { fixture: psp22_token, args: [1000] }
paymasters:
  selling: { kind: token, token: usd }
  verifying: { kind: verifying, signer: charlie }
  listing: { kind: allowList, budgets: { bob: 2 UNIT } }

steps:
  # Validation reserves the cost, so a stranger could otherwise use up anyone's budget.
  - call: ${it}.validate_paymaster_user_op
    from: eve
    args:
      op:
        sender: bob
        nonce: { key: 0x000000000000000000000000000000000000000000000000, sequence: 0 }
        factory: null
        callData: 0x
        verificationLimits: &nothing { refTime: 0, proofSize: 0, storageDeposit: 0 }
        callLimits: *nothing
        preVerificationGas: 0
        maxFeePerGas: 0
        maxPriorityFeePerGas: 0
        paymaster: { address: $it, data: 0x, verificationLimits: *nothing, postOpLimits: *nothing }
        signature: 0x
      userOpHash: 0x0000000000000000000000000000000000000000000000000000000000000000
      maxCost: 2 UNIT
    expect: { reverts: NotEntryPoint }
