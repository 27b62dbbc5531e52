# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A paymaster that keeps budgets is refused until it is staked
tags: [paymaster, allow-list]

accounts:
  member: { kind: simple, owner: bob }
paymasters:
  club: { kind: allowList, budgets: { member: 2 UNIT }, deposit: 50 UNIT, stake: 0 }

steps:
  - { op: member, paymaster: club, expect: { rejected: EREP-050 } }
  - call: club.manage
    args: [AddStake: { unstakeDelay: 86_400_000 }]
    value: 1 UNIT
  - { op: member, paymaster: club }
