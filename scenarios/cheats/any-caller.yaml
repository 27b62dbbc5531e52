# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A contract is the caller, and pays nothing but the value that it sends
tags: [cheats]

contracts:
  token: { fixture: psp22_token, args: [1000] }
  pair: { fixture: counter }
accounts:
  wallet: { kind: simple, owner: bob, balance: 3 UNIT, deployed: true }

steps:
  - { call: token.transfer, args: [pair, 10, 0x] }
  - call: token.transfer
    from: pair
    args: [bob, 1, 0x]
    expect:
      events: [token.Transfer: { from: pair, to: bob, value: 1 }]
      changes: { balance: { pair: 0 } }

  - call: wallet.execute
    from: eve
    args: [[]]
    expect: { reverts: true }
  - call: wallet.execute
    from: entryPoint
    args: [[]]

  - transfer: dave
    from: wallet
    value: 1 UNIT
    expect:
      changes: { balance: { wallet: -1 UNIT, dave: 1 UNIT } }
