# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A mocked message gives its answer to calls, queries and operations
tags: [cheats]

contracts:
  token: { fixture: psp22_token, args: [1000] }
accounts:
  wallet: { kind: simple, owner: bob, deposit: 5 UNIT }

steps:
  - { mock: token.balance_of, returns: 5 }
  - { mock: token.balance_of, args: [dave], returns: 7 }
  - { query: token.balance_of, args: [alice], expect: { returns: 5 } }
  - { call: token.balance_of, args: [dave], expect: { returns: 7 } }

  # Transfers to eve are refused. The others run as before.
  - { mock: token.transfer, args: [eve], reverts: { Custom: frozen } }
  - { call: token.transfer, args: [wallet, 10, 0x] }
  - op: wallet
    calls: [{ call: token.transfer, args: [eve, 1, 0x] }]
    expect: { reverts: { Custom: { contains: froz } } }

  - { mock: token.balance_of, off: true }
  - { query: token.balance_of, args: [wallet], expect: { returns: 10 } }
