# yaml-language-server: $schema=../../schema/scenario.schema.json
name: One operation makes several calls, or none of them
tags: [account, batch]

contracts:
  token: { fixture: psp22_token, args: [1000] }
  counter: { fixture: counter }
accounts:
  wallet: { kind: simple, owner: bob, balance: 2 UNIT, deposit: 5 UNIT, deployed: true }

steps:
  - call: token.transfer
    args: [wallet, 100, 0x]

  - op: wallet
    calls:
      - { call: token.transfer, args: { to: dave, value: 40, data: 0x } }
      - { call: counter.add, args: [3] }
      - { transfer: eve, value: 0.5 UNIT }
    save: batch
    expect:
      events:
        - token.Transfer: { from: wallet, to: dave, value: 40 }
        - counter.Counted: { by: wallet, count: 3 }
        - Balances.Transfer: { from: wallet, to: eve, amount: 0.5 UNIT }
      changes:
        balance: { wallet: -0.5 UNIT, eve: 0.5 UNIT, bundler: { gte: 0 } }
        deposit: { wallet: -$batch.cost }

  # The last call fails, so the first two are undone. The account pays all the same.
  - op: wallet
    calls:
      - { call: counter.increment }
      - { transfer: eve, value: 0.5 UNIT }
      - { call: token.transfer, args: [dave, 61, 0x] }
    save: undone
    expect:
      reverts: InsufficientBalance
      cost: { gt: 0 }
      noEvents: [counter.Counted]
      changes:
        balance: { wallet: 0, eve: 0, bundler: { gte: 0 } }
        deposit: { wallet: -$undone.cost }

  - query: counter.get
    expect: { returns: 3 }
  - query: token.balance_of
    args: [wallet]
    expect: { returns: 60 }
  - check:
      nonce: { wallet: 2 }
