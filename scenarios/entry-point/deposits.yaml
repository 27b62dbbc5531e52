# yaml-language-server: $schema=../../schema/scenario.schema.json
name: Anyone may add to a deposit, and only its owner takes from it
tags: [entry-point, deposit]

keys:
  stranger: {}

steps:
  - call: entryPoint.deposit_to
    args: [bob]
    value: 3 UNIT
    expect:
      events: [entryPoint.Deposited: { account: bob, totalDeposit: 3 UNIT }]
  - query: entryPoint.balance_of
    args: [bob]
    expect: { returns: 3 UNIT }

  - call: entryPoint.withdraw_to
    from: alice
    args: [alice, 1]
    expect: { reverts: InsufficientDeposit }
  # A new account needs at least the existential deposit.
  - call: entryPoint.withdraw_to
    from: bob
    args: [stranger, 1]
    expect: { reverts: TransferFailed }
  - call: entryPoint.withdraw_to
    from: bob
    args: [stranger, 1 UNIT]
    expect:
      events: [entryPoint.Withdrawn: { account: bob, to: stranger, amount: 1 UNIT }]
      changes:
        deposit: { bob: -1 UNIT }
        balance: { stranger: 1 UNIT, entryPoint: -1 UNIT }

  - query: entryPoint.entry_deposit
    expect: { returns: 0.10012 UNIT }
  # About 1,000 on the standalone runtime, and 8 on the parachain.
  - query: entryPoint.base_fee_per_gas
    expect: { returns: { gte: 8, lte: 1100 } }
  - query: entryPoint.chain_id
    expect: { returns: { not: 0x0000000000000000000000000000000000000000000000000000000000000000 } }
