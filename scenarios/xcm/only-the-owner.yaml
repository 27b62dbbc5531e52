# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An account that sends messages obeys its owner alone, and can pay for itself
tags: [xcm, account]
include: _two-chains.yaml

steps:
  - { op: wallet, signers: [eve], expect: { rejected: AA24 } }
  # There is no channel to this parachain.
  - op: wallet
    calls: [{ call: wallet.transact, args: &nowhere [3000, 0x00, [0, 0], 1 UNIT, eve] }]
    expect: { reverts: NotSent, xcm: [] }
  - { query: wallet.transact, from: eve, args: *nowhere, expect: { reverts: Unauthorized } }
  - query: wallet.validate_user_op
    from: eve
    args:
      op:
        sender: wallet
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
      userOpHash: 0x0000000000000000000000000000000000000000000000000000000000000000
      missingFunds: 1 UNIT
    expect: { reverts: NotEntryPoint }
