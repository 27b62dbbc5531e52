# yaml-language-server: $schema=../../schema/scenario.schema.json
name: The token paymaster counts its advances, refunds and credit to the last unit
tags: [paymaster, token]

# Charlie stands in for the EntryPoint, so that the scenario can name exact costs.
contracts:
  usd: { fixture: psp22_token, args: [10_000] }
  exchange: { fixture: token_paymaster, args: [charlie, alice, usd, 2 UNIT, 0] }

# The data is the highest price, 2 UNIT, and then whether to pay in arrears.
x-op: &op
  sender: bob
  nonce: { key: 0x000000000000000000000000000000000000000000000000, sequence: 0 }
  factory: null
  callData: 0x
  verificationLimits: &nothing { refTime: 0, proofSize: 0, storageDeposit: 0 }
  callLimits: *nothing
  preVerificationGas: 0
  maxFeePerGas: 0
  maxPriorityFeePerGas: 0
  paymaster: [exchange, 0x00204aa9d1010000000000000000000000, *nothing, *nothing]
  signature: 0x
x-later: &later
  <<: *op
  paymaster: [exchange, 0x00204aa9d1010000000000000000000001, *nothing, *nothing]
x-hash: &hash 0x0000000000000000000000000000000000000000000000000000000000000000
x-validate: &validate { call: exchange.validate_paymaster_user_op, from: charlie }

steps:
  - check: { storage: { exchange: { advances: 0 } } }
  - { query: exchange.max_charge, args: [1000], expect: { returns: 2001 } }
  - { call: usd.transfer, args: [bob, 2001, 0x] }
  - { call: usd.approve, from: bob, args: [exchange, 10_000] }

  - call: exchange.set_credit
    args: [1000]
    expect: { events: [exchange.CreditSet: { credit: 1000 }] }
  - { <<: *validate, args: [*later, *hash, 1000] }
  - { query: exchange.credit, expect: { returns: 0 } }

  - { <<: *validate, args: [*op, *hash, 500], save: first }
  - { <<: *validate, args: [*op, *hash, 200], save: second }
  - check: { storage: { exchange: { advances: 1402 } } }
  - call: exchange.post_op
    from: charlie
    args: [OpSucceeded, $first.context, 300, 0]
    expect:
      events:
        - usd.Transfer: { to: bob, value: 401 }
        - exchange.Charged: { tokens: 600, cost: 300 }
  - check: { storage: { exchange: { advances: 401 } } }

  # Outside a bundle no refund can be due, so an owner that is a key may take everything.
  - { call: exchange.withdraw_tokens, args: [dave, 1001] }
  - check: { storage: { exchange: { advances: 0 } } }
  - query: exchange.post_op
    from: charlie
    args: [OpSucceeded, $second.context, 100, 0]
    expect: { reverts: { Custom: the refund failed } }
