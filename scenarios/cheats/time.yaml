# yaml-language-server: $schema=../../schema/scenario.schema.json
name: The clock that contracts and the bundler see can be moved
tags: [cheats]

accounts:
  wallet: { kind: simple, owner: bob }
paymasters:
  sponsor: { kind: verifying, deposit: 5 UNIT }

steps:
  - call: entryPoint.add_stake
    from: dave
    args: { unstake_delay: 7_200_000 }
    value: 3 UNIT
  - { call: entryPoint.unlock_stake, from: dave }

  - op: wallet
    paymaster: { name: sponsor, validUntil: 90m }
    hold: true
    as: lapsing

  - advance: 1h
  - advance: { blocks: 10 }
  - query: entryPoint.withdraw_stake
    from: dave
    args: [eve]
    expect: { reverts: NotDue }

  - advance: 1h
  - call: entryPoint.withdraw_stake
    from: dave
    args: [eve]
    expect:
      changes:
        stake: { dave: -3 UNIT }
        balance: { eve: 3 UNIT }

  - bundle: now
    expect:
      ops:
        lapsing: { rejected: AA32 }
      changes:
        deposit: { sponsor: 0 }
