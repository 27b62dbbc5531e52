# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A first operation deploys its account and pays for itself
tags: [account]

contracts:
  counter: { fixture: counter }
accounts:
  wallet: { kind: simple, owner: bob, balance: 10 UNIT }

steps:
  - check:
      balance: { wallet: 10 UNIT }
      deposit: { wallet: 0 }
      nonce: { wallet: 0 }

  # The account sends the EntryPoint its prefund, and what is not spent stays as its deposit.
  - op: wallet
    calls:
      - { call: counter.increment }
    save: first
    expect:
      events:
        - entryPoint.AccountDeployed: { sender: wallet, factory: simpleFactory, paymaster: null }
        - counter.Counted: { by: wallet, count: 1 }
        - entryPoint.UserOperationEvent: { sender: wallet, success: true, paymaster: null }
        - Balances.Transfer: { from: entryPoint, to: bundler, amount: $first.cost }
      changes:
        funds: { wallet: -$first.cost }
        deposit: { wallet: { gt: 0 } }
        # The owner only signs, and the bundler gets back at least its fee and storage deposit.
        balance: { bob: 0, bundler: { gte: 0 } }

  - op: wallet
    calls:
      - { call: counter.increment }
    save: second
    expect:
      cost: { lt: $first.cost }
      noEvents: [entryPoint.AccountDeployed]
      changes:
        funds: { wallet: -$second.cost }
        balance: { bundler: { gte: 0 } }

  - query: counter.get
    expect: { returns: 2 }
  - check:
      nonce: { wallet: 2 }
