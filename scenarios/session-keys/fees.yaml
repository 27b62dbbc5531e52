# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A session key cannot hand the account's funds to a bundler as fees
tags: [account, session]

accounts:
  wallet:
    kind: session
    balance: 100 UNIT
    sessions: [{ key: dave, allow: [], feeLimit: 1 UNIT }]

steps:
  - op: wallet
    signers: [dave]
  - query: wallet.sessions
    expect: { returns: [{ feeLimit: { gt: 0, lt: 1 UNIT } }] }

  - op: wallet
    signers: [dave]
    override: { maxFeePerGas: 1_000_000, maxPriorityFeePerGas: 1_000_000 }
    via: entryPoint
    expect:
      rejected: AA23
      reason: over its fee limit
      changes: { funds: { wallet: 0 } }
