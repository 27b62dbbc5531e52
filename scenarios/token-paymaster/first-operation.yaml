# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An account that has only tokens pays for its own deployment, in arrears
tags: [paymaster, token]

contracts:
  usd: { fixture: psp22_token, args: [1000 UNIT] }
accounts:
  wallet: { kind: simple, owner: bob }
paymasters:
  exchange: { kind: token, token: usd, price: 2 UNIT, credit: 5 UNIT, deposit: 50 UNIT }

steps:
  - op: wallet
    paymaster: &later { name: exchange, inArrears: true }
    calls: &approve [{ call: usd.approve, args: [exchange, 100 UNIT] }]
    via: entryPoint
    expect: { rejected: AA33, reason: too few tokens }
  - { call: usd.transfer, args: [wallet, 10 UNIT, 0x] }

  # It is not deployed, so it has had no way to approve a payment in advance.
  - op: wallet
    paymaster: exchange
    calls: *approve
    expect: { rejected: AA33, reason: allowance is too low }

  - op: wallet
    paymaster: *later
    calls: *approve
    save: paid
    expect:
      events:
        - entryPoint.AccountDeployed: { sender: wallet }
        - usd.Approval: { owner: wallet, spender: exchange }
        - exchange.Charged: { sender: wallet, cost: { gte: $paid.cost } }
  - { query: exchange.credit, expect: { returns: 5 UNIT } }
