# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A session's period ends on its last millisecond, and the last one with the session
tags: [account, session]

# Charlie stands in for the EntryPoint, so that the scenario can see the window.
contracts:
  vouched: { fixture: counter }
  limited: { fixture: counter }
  wallet:
    fixture: modular_account
    constructor: with_policies
    args:
      entryPoint: charlie
      owners: [{ $key: alice }]
      threshold: 1
      guardians: null
      policies:
        - key: { $key: bob }
          validAfter: 1000
          validUntil: 1250
          period: 100
          feeLimit: 0
          permissions: []
          paymasters: [[vouched, 0], [limited, 1]]

# A signature here is bob's key, an empty proof, and the time that he claims.
x-op: &op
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
  signature: 0x04808eaf04151687736326c9fea17e25fc5287613693c912909cb226aa4794f26a48004b04000000000000 # 1099
x-hash: &hash 0x0000000000000000000000000000000000000000000000000000000000000000
x-validate: &validate { query: wallet.validate_user_op, from: charlie }

steps:
  - <<: *validate
    args: [*op, *hash, 0]
    expect: { returns: { verdict: BadSignature, validAfter: 1000, validUntil: 1099 } }
  - <<: *validate
    args:
      - <<: *op
        signature: 0x04808eaf04151687736326c9fea17e25fc5287613693c912909cb226aa4794f26a48004c04000000000000 # 1100
      - *hash
      - 0
    expect: { returns: { validAfter: 1100, validUntil: 1199 } }
  - <<: *validate
    args:
      - <<: *op
        signature: 0x04808eaf04151687736326c9fea17e25fc5287613693c912909cb226aa4794f26a4800ce04000000000000 # 1230
      - *hash
      - 0
    expect: { returns: { validAfter: 1200, validUntil: 1250 } }

  # Neither of these gives a quote. With a limit of zero, the owners vouch that it charges nothing.
  - <<: *validate
    args: [{ <<: *op, paymaster: [vouched, 0x, *nothing, *nothing] }, *hash, 0]
  - <<: *validate
    args: [{ <<: *op, paymaster: [limited, 0x, *nothing, *nothing] }, *hash, 0]
    expect: { reverts: { Custom: the session key may not use this paymaster } }
