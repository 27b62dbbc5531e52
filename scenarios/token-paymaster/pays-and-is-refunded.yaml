# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An account pays its fee in tokens, and gets back what it did not use
tags: [paymaster, token]
include: ./_approved-wallet.yaml

steps:
  - op: wallet
    paymaster: exchange
    calls: [{ call: counter.increment }]
    save: paid
    expect:
      events:
        - usd.Transfer: { from: wallet, to: exchange, value: { gt: $paid.cost } }
        - counter.Counted: { by: wallet }
        - usd.Transfer: { from: exchange, to: wallet, value: { gt: 1 } }
        - exchange.Charged: { sender: wallet, tokens: { gte: $paid.cost } }
      changes:
        funds: { wallet: 0 }
        deposit: { exchange: -$paid.cost }

  - query: usd.balance_of
    args: [exchange]
    save: earned
    expect: { returns: { gte: $paid.cost } }
  - { call: exchange.withdraw_tokens, args: [dave, $earned] }
  - { query: usd.balance_of, args: [dave], expect: { returns: $earned } }
  - { call: exchange.withdraw_tokens, args: [dave, 1], expect: { reverts: true } }
