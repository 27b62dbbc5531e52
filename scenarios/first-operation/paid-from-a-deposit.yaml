# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An account with an ${scheme} owner is deployed out of its deposit
tags: [account]
cases:
  - { scheme: sr25519 }
  - { scheme: ecdsa }

accounts:
  wallet: { kind: simple, owner: bob, scheme: $scheme, deposit: 5 UNIT }

steps:
  - op: wallet
    signers: [eve]
    expect:
      rejected: AA24
      changes:
        deposit: { wallet: 0 }
        balance: { bundler: 0 }

  - op: wallet
    calls: []
    save: paid
    expect:
      events:
        - entryPoint.AccountDeployed: { sender: wallet }
      changes:
        deposit: { wallet: -$paid.cost }
        balance: { wallet: 0, bundler: { gte: 0 } }
