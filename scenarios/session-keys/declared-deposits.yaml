# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A session key cannot take the account's funds by declaring a storage deposit
tags: [account, session]

contracts:
  game: { fixture: counter }
accounts:
  wallet:
    kind: session
    owner: bob
    balance: 5 UNIT
    deployed: true
    sessions:
      - { key: dave, allow: [{ call: game.increment }, { transfer: '*', limit: 1 UNIT }] }

steps:
  - op: wallet
    signers: [dave]
    calls: [{ call: game.increment }]
    override: { callGasLimit: { storageDeposit: 4.85 UNIT } }
    expect: &over { rejected: AA23, reason: over its fee limit }

  # The most that it can have is its limit and its fee limit, which is 1 UNIT by default.
  - op: wallet
    signers: [dave]
    calls: [{ call: game.increment }]
    override: { callGasLimit: { storageDeposit: 0.8 UNIT } }
    via: entryPoint
  - op: wallet
    signers: [dave]
    calls: [{ call: game.increment }]
    override: { callGasLimit: { storageDeposit: 0.8 UNIT } }
    via: entryPoint
    expect: *over
  - { op: wallet, signers: [dave], calls: [{ transfer: dave, value: 1 UNIT }] }
  - check: { funds: { wallet: { gte: 3 UNIT } } }
