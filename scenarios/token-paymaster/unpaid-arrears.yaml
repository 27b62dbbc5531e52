# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A sender that does not pay its arrears gets nothing done, and the credit bounds the loss
tags: [paymaster, token]

contracts:
  usd: { fixture: psp22_token, args: [1000 UNIT] }
  counter: { fixture: counter }
accounts:
  wallet: { kind: simple, owner: bob }
paymasters:
  exchange: { kind: token, token: usd, deposit: 50 UNIT }

steps:
  - { call: usd.transfer, args: [wallet, 10 UNIT, 0x] }
  - op: wallet
    paymaster: &later { name: exchange, inArrears: true }
    expect: { rejected: AA33, reason: too little credit }

  - { call: exchange.set_credit, args: [5 UNIT] }
  - op: wallet
    paymaster: *later
    calls: [{ call: counter.increment }]
    expect:
      reverts: true
      events: [entryPoint.PostOpRevertReason: { sender: wallet }]
  - { query: counter.get, expect: { returns: 0 } }
  - { query: exchange.credit, expect: { returns: { lt: 5 UNIT } } }
