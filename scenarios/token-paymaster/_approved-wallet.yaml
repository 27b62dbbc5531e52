# yaml-language-server: $schema=../../schema/scenario.schema.json
contracts:
  usd: { fixture: psp22_token, args: [1000 UNIT] }
  counter: { fixture: counter }
accounts:
  wallet: { kind: simple, owner: bob, deposit: 1 UNIT }
paymasters:
  exchange: { kind: token, token: usd, price: 1 UNIT, deposit: 50 UNIT }

steps:
  - { call: usd.transfer, args: [wallet, 10 UNIT, 0x] }
  - op: wallet
    calls: [{ call: usd.approve, args: [exchange, 100 UNIT] }]
