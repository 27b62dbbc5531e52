# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A login challenge that is an operation's hash does not sign it for a ${account.kind} account
tags: [account, message]
cases:
  - account: { kind: simple, owner: bob, balance: 10 UNIT, deployed: true }
  - account: { kind: multisig, owners: [bob], balance: 10 UNIT, deployed: true }

accounts:
  wallet: $account

steps:
  - query: entryPoint.get_user_op_hash
    args:
      - sender: wallet
        nonce: { key: 0x000000000000000000000000000000000000000000000000, sequence: 0 }
        factory: null
        callData: 0x
        verificationLimits:
          &limits { refTime: 5_000_000_000, proofSize: 500_000, storageDeposit: 9 UNIT }
        callLimits: &none { refTime: 0, proofSize: 0, storageDeposit: 0 }
        preVerificationGas: 0
        maxFeePerGas: 0
        maxPriorityFeePerGas: 0
        paymaster: null
        signature: 0x
    save: challenge
  - { sign: wallet, hash: $challenge, save: login }
  - { query: wallet.is_valid_signature, args: [$challenge, $login], expect: { returns: true } }

  - call: entryPoint.handle_ops
    from: eve
    args:
      - - sender: wallet
          nonce: { key: 0x000000000000000000000000000000000000000000000000, sequence: 0 }
          factory: null
          callData: 0x
          verificationLimits: *limits
          callLimits: *none
          preVerificationGas: 0
          maxFeePerGas: 0
          maxPriorityFeePerGas: 0
          paymaster: null
          signature: $login
      - eve
    expect: { reverts: { FailedOp: { code: AA24 } } }
