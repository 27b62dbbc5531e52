# yaml-language-server: $schema=../../schema/scenario.schema.json
name: Two operations of one bundle cannot each spend a sender's whole budget
tags: [paymaster, allow-list]

accounts:
  member: { kind: simple, owner: bob, deployed: true }
  other: { kind: simple, owner: charlie, deployed: true }
paymasters:
  club: { kind: allowList, budgets: { member: 1.5 UNIT, other: 1.5 UNIT }, deposit: 50 UNIT }

steps:
  # Each costs over 1 UNIT.
  - {
      op: member,
      paymaster: club,
      override:
        &dear { preVerificationGas: 1_000_000_000, maxFeePerGas: 1100, maxPriorityFeePerGas: 1100 },
      hold: true,
    }
  - { op: member, paymaster: club, override: *dear, nonceKey: 1, hold: true, as: second }
  - { op: other, paymaster: club, override: *dear, hold: true }
  - bundle: now
    expect:
      ops: { second: { rejected: AA33 } }
  - query: club.budget_of
    args: [member]
    expect: { returns: { spent: { gt: 1 UNIT, lte: 1.5 UNIT } } }
