# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A sender that turns declared deposits into cash gets no more than its budget
tags: [paymaster, allow-list]

accounts:
  member: { kind: simple, owner: bob, deployed: true }
paymasters:
  club: { kind: allowList, budgets: { member: 3 UNIT }, deposit: 50 UNIT }

steps:
  - op: member
    paymaster: club
    override: &padded { verificationGasLimit: { storageDeposit: 1.9 UNIT } }
    via: entryPoint
  - op: member
    paymaster: club
    override: *padded
    via: entryPoint
    expect: { rejected: AA33, reason: budget is too low }
  - check: { deposit: { club: { gte: 47 UNIT } } }
