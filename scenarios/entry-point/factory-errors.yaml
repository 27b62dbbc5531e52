# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A deployment that goes wrong is refused with AA10, AA13, AA14 or AA15
tags: [entry-point, errors, factory]

factories:
  maker: { kind: double }
accounts:
  existing: { kind: simple, owner: bob, deposit: 5 UNIT, deployed: true }
  wallet: { kind: double, factory: maker, deposit: 5 UNIT }

steps:
  - op: existing
    via: entryPoint
    override: { factory: true }
    expect: { rejected: AA10 }

  - call: maker.set_script
    args: [[{ Refuse: closed for the night }]]
  - op: wallet
    via: entryPoint
    expect: { rejected: AA13, reason: closed for the night }

  - call: maker.set_script
    args: [[]]
  - op: wallet
    via: entryPoint
    override: { factoryGasLimit: { storageDeposit: 0.1 UNIT } }
    expect: { rejected: AA13, reason: storage deposit limit }

  - call: maker.set_script
    args: [[{ ReturnAddress: eve }]]
  - op: wallet
    via: entryPoint
    expect: { rejected: AA14 }

  - call: maker.set_script
    args: [[SkipDeployment]]
  - op: wallet
    via: entryPoint
    expect: { rejected: AA15 }

  - check:
      deposit: { wallet: 5 UNIT }
      nonce: { wallet: 0 }
