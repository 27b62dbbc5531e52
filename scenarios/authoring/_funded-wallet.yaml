# yaml-language-server: $schema=../../schema/scenario.schema.json
contracts:
  token: { fixture: psp22_token, args: [1000] }
accounts:
  wallet: { kind: simple, owner: bob, deposit: 5 UNIT }

steps:
  - call: token.transfer
    args: [wallet, 100, 0x]
