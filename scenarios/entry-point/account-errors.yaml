# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An account's faults are refused with AA20 to AA26, and cost it nothing
tags: [entry-point, errors, account]

accounts:
  ghost: { kind: simple, owner: bob, deposit: 5 UNIT }
  wallet: { kind: simple, owner: bob, deposit: 5 UNIT, deployed: true }
  newcomer: { kind: simple, owner: bob, balance: 5 UNIT, deployed: true }
  miser: { kind: double, balance: 5 UNIT, deployed: true }
  odd: { kind: double, deposit: 5 UNIT, deployed: true }

steps:
  - op: ghost
    via: entryPoint
    override: { factory: null }
    expect: { rejected: AA20 }

  - op: miser
    via: entryPoint
    signing: { script: [SkipPrefund] }
    expect: { rejected: AA21 }

  - op: odd
    via: entryPoint
    signing: { script: [{ ValidUntil: 1 }] }
    expect: { rejected: AA22 }
  - op: odd
    via: entryPoint
    signing: { script: [{ ValidAfter: 99_999_999_999_999 }] }
    expect: { rejected: AA22 }

  - op: odd
    via: entryPoint
    signing: { script: [{ Refuse: not today }] }
    expect: { rejected: AA23, reason: not today }
  - op: odd
    via: entryPoint
    signing: { script: [Trap] }
    expect: { rejected: AA23, reason: panicked }
  - op: odd
    via: entryPoint
    signing: { script: [{ ReturnWith: 0x0000ff }] }
    expect: { rejected: AA23, reason: malformed }
  - op: odd
    via: entryPoint
    signing: { script: [{ ReturnWith: 0x }] }
    expect: { rejected: AA23, reason: malformed }
  - op: wallet
    via: entryPoint
    override: { verificationGasLimit: { refTime: 0 } }
    expect: { rejected: AA23, reason: ran out of weight }

  - op: wallet
    via: entryPoint
    signers: [eve]
    expect: { rejected: AA24 }

  - op: wallet
    via: entryPoint
    override: { nonce: 1 }
    expect: { rejected: AA25 }

  - op: odd
    via: entryPoint
    signing: { script: [{ Fill: 1 }] }
    override: { verificationGasLimit: { storageDeposit: 0 } }
    expect: { rejected: AA26 }
  # The entry that holds its nonce and deposit is new, and the bundler would have paid for it.
  - op: newcomer
    via: entryPoint
    override: { verificationGasLimit: { storageDeposit: 0.1 UNIT } }
    expect: { rejected: AA26 }

  - check:
      deposit: { ghost: 5 UNIT, wallet: 5 UNIT, odd: 5 UNIT, newcomer: 0 }
      nonce: { wallet: 0, odd: 0, newcomer: 0 }
