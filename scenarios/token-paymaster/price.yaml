# yaml-language-server: $schema=../../schema/scenario.schema.json
name: The owner sets the price, and a sender pays no more than it agreed to
tags: [paymaster, token]
include: ./_approved-wallet.yaml

steps:
  - { call: exchange.set_price, from: eve, args: [0], expect: &refused { reverts: Unauthorized } }
  - { call: exchange.set_credit, from: eve, args: [1 UNIT], expect: *refused }
  - { call: exchange.withdraw_tokens, from: eve, args: [eve, 0], expect: *refused }
  - { call: exchange.manage, from: eve, args: [UnlockStake], expect: *refused }

  - call: exchange.set_price
    args: [3 UNIT]
    expect: { events: [exchange.PriceSet: { price: 3 UNIT }] }
  - { query: exchange.price, expect: { returns: 3 UNIT } }
  - { query: exchange.token, expect: { returns: usd } }

  - op: wallet
    paymaster: exchange
    via: entryPoint
    expect: { rejected: AA33, reason: above the sender's maximum }
  - op: wallet
    paymaster: exchange
    override: { paymasterData: 0x }
    expect: { rejected: AA33, reason: MalformedData }
  - op: wallet
    paymaster: { name: exchange, maxPrice: 3 UNIT }

  # The price is in the token's smallest units, and a part of one is rounded up.
  - { call: exchange.set_price, args: [2] }
  - op: wallet
    paymaster: exchange
    expect: { events: [exchange.Charged: { tokens: 1 }] }

  - { call: exchange.set_price, args: [&highest 0xffffffffffffffffffffffffffffffff] }
  - op: wallet
    paymaster: { name: exchange, maxPrice: *highest }
    via: entryPoint
    expect: { rejected: AA33, reason: overflows }
