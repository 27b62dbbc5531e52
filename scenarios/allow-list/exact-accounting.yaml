# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A budget can be reserved to its last unit, and what was not used is released
tags: [paymaster, allow-list]

# Charlie stands in for the EntryPoint, so that the scenario can name exact costs.
contracts:
  club: { fixture: allow_list_paymaster, args: { entryPoint: charlie, owner: alice } }

steps:
  - { call: club.set_budget, args: [bob, 1000] }

  - call: club.validate_paymaster_user_op
    from: charlie
    args:
      op: &op
        sender: bob
        nonce: { key: 0x000000000000000000000000000000000000000000000000, sequence: 0 }
        factory: null
        callData: 0x
        verificationLimits: &nothing { refTime: 0, proofSize: 0, storageDeposit: 0 }
        callLimits: *nothing
        preVerificationGas: 0
        maxFeePerGas: 0
        maxPriorityFeePerGas: 0
        paymaster: { address: club, data: 0x, verificationLimits: *nothing, postOpLimits: *nothing }
        signature: 0x
      userOpHash: &hash 0x0000000000000000000000000000000000000000000000000000000000000000
      maxCost: 1001
    expect: { reverts: { Custom: "the sender's budget is too low" } }

  - call: club.validate_paymaster_user_op
    from: charlie
    args: { op: *op, userOpHash: *hash, maxCost: 1000 }
    save: accepted
  - { query: club.budget_of, args: [bob], expect: { returns: { spent: 1000 } } }

  - call: club.post_op
    from: charlie
    args: [OpSucceeded, $accepted.context, 300, 0]
    expect: { events: [club.Sponsored: { sender: bob, cost: 300 }] }
  - { query: club.budget_of, args: [bob], expect: { returns: { spent: 300 } } }

  # It adds what postOp is not told: 5,000 gas and a deposit of 7 for postOp itself, 3,000,000 for
  # the EntryPoint, and a tenth of the call's 10,000.
  - { call: club.set_budget, args: [bob, 1 UNIT] }
  - call: club.validate_paymaster_user_op
    from: charlie
    args:
      op:
        <<: *op
        callLimits: [10_000_000, 0, 0]
        paymaster: [club, 0x, *nothing, [5_000_000, 0, 7]]
      userOpHash: *hash
      maxCost: 7_000_000
    save: larger
  - query: club.post_op
    from: charlie
    args: [OpSucceeded, $larger.context, 300, 2]
    expect: { events: [club.Sponsored: { cost: 6_012_307 }] }
  - query: club.post_op
    from: charlie
    args: [OpSucceeded, $larger.context, 300, 3]
    expect: { events: [club.Sponsored: { cost: 7_000_000 }] }
