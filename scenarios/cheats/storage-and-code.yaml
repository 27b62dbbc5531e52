# yaml-language-server: $schema=../../schema/scenario.schema.json
name: Storage is set and checked by its fields
tags: [cheats]

contracts:
  token: { fixture: psp22_token, args: [1000] }

steps:
  - set:
      storage:
        token:
          total_supply: 1005
          balances: { dave: 5 }
          allowances: { dave: { eve: 3 } }
  - query: token.total_supply
    expect: { returns: 1005 }
  - call: token.transfer_from
    from: eve
    args: [dave, bob, 2, 0x]
  - check:
      storage:
        token:
          balances: { dave: 3, bob: { gt: 0 }, eve: null }
          allowances: { dave: { eve: 1 } }
---
name: An account gets other code, and keeps its address and storage
tags: [cheats, upgrade]

accounts:
  wallet: { kind: simple, owner: bob, deposit: 5 UNIT, deployed: true }

steps:
  - set:
      code: { wallet: upgraded_account }
      storage: { wallet: { validated: 41 } }
  - op: wallet
  - query: wallet.validated
    expect: { returns: 42 }
