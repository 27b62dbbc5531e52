# yaml-language-server: $schema=../../schema/scenario.schema.json
name: One account has several operations in a bundle, each key with its own sequence
tags: [account, batch]

contracts:
  counter: { fixture: counter }
accounts:
  wallet: { kind: simple, owner: bob, deposit: 5 UNIT, deployed: true }

steps:
  - { op: wallet, calls: [call: counter.increment], hold: true }
  - { op: wallet, calls: [call: counter.increment], hold: true }
  - { op: wallet, calls: [call: counter.increment], hold: true, nonceKey: 7 }
  - bundle: now
    save: paid
    expect:
      changes:
        deposit: { wallet: -$paid.cost }
        balance: { bundler: { gte: 0 } }

  - check:
      nonce: { wallet: 2 }
  - check:
      nonce: { wallet: { key: 7, sequence: 1 } }
  - query: counter.get
    expect: { returns: 3 }

  - op: wallet
    override: { nonce: 1 }
    expect: { rejected: AA25 }
