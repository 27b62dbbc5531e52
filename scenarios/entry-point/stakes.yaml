# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A stake comes back only after it was unlocked and its delay has passed
tags: [entry-point, stake]

steps:
  - call: entryPoint.add_stake
    args: [0]
    value: 1 UNIT
    expect: { reverts: ZeroDelay }
  - call: entryPoint.add_stake
    args: [3_600_000]
    expect: { reverts: ZeroStake }
  - call: entryPoint.unlock_stake
    expect: { reverts: NotStaked }
  - call: entryPoint.withdraw_stake
    args: [dave]
    expect: { reverts: NotStaked }

  - call: entryPoint.add_stake
    args: [3_600_000]
    value: 2 UNIT
    expect:
      events: [entryPoint.StakeLocked: { account: alice, totalStaked: 2 UNIT }]
  - call: entryPoint.add_stake
    args: [60_000]
    expect: { reverts: DelayDecreased }
  - call: entryPoint.withdraw_stake
    args: [dave]
    expect: { reverts: NotUnlocked }

  - call: entryPoint.unlock_stake
    expect:
      events: [entryPoint.StakeUnlocked: { account: alice }]
  - query: entryPoint.get_deposit_info
    args: [alice]
    expect: { returns: { staked: false, stake: 2 UNIT, withdrawTime: { gt: 0 } } }

  # Adding to it locks it again.
  - call: entryPoint.add_stake
    args: [3_600_000]
    value: 1 UNIT
  - query: entryPoint.get_deposit_info
    args: [alice]
    expect: { returns: { staked: true, stake: 3 UNIT, withdrawTime: 0 } }

  - call: entryPoint.unlock_stake
  - advance: 59m
  - call: entryPoint.withdraw_stake
    args: [dave]
    expect: { reverts: NotDue }
  - advance: 1m
  - call: entryPoint.withdraw_stake
    args: [dave]
    expect:
      events: [entryPoint.StakeWithdrawn: { account: alice, to: dave, amount: 3 UNIT }]
      changes:
        balance: { dave: 3 UNIT }
  - query: entryPoint.get_deposit_info
    args: [alice]
    expect: { returns: { staked: false, stake: 0, unstakeDelay: 0 } }

  # It is due on the very millisecond: on the standalone runtime, the next block is a second later.
  - { call: entryPoint.add_stake, args: [1000], value: 1 UNIT }
  - call: entryPoint.unlock_stake
  - { call: entryPoint.withdraw_stake, args: [dave] }
