# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A paymaster pays for a listed sender until its budget is spent
tags: [paymaster, allow-list]

contracts:
  counter: { fixture: counter }
accounts:
  member: { kind: simple, owner: bob }
  stranger: { kind: simple, owner: eve }
paymasters:
  club: { kind: allowList, budgets: { member: 2 UNIT }, deposit: 50 UNIT }

steps:
  - op: stranger
    paymaster: club
    expect: &unlisted { rejected: AA33, reason: not on the list }

  - op: member
    paymaster: club
    calls: [{ call: counter.increment }]
    save: paid
    expect:
      events:
        - entryPoint.AccountDeployed: { sender: member }
        - club.Sponsored: { sender: member, cost: { gte: $paid.cost } }
      changes: { deposit: { club: -$paid.cost } }
  - query: club.budget_of
    args: [member]
    save: budget
    expect: { returns: { limit: 2 UNIT, spent: { gte: $paid.cost, lt: 1 UNIT } } }

  - { call: club.set_budget, args: [member, $budget.spent] }
  - op: member
    paymaster: club
    via: entryPoint
    expect: { rejected: AA33, reason: budget is too low }

  - call: club.set_budget
    from: bob
    args: [member, 100 UNIT]
    expect: { reverts: Unauthorized }
  - call: club.set_budget
    args: [member, 100 UNIT]
    expect: { events: [club.BudgetSet: { sender: member, limit: 100 UNIT }] }

  # An operation that reverts costs the paymaster too, so it counts.
  - op: member
    paymaster: club
    calls: [{ call: counter.decrement }, { call: counter.decrement }]
    expect: { reverts: Underflow, events: [club.Sponsored: { sender: member }] }
  - query: club.budget_of
    args: [member]
    expect: { returns: { spent: { gt: $budget.spent } } }

  - { call: club.set_budget, args: [member, 0] }
  - { op: member, paymaster: club, via: entryPoint, expect: *unlisted }

  # Only the EntryPoint can release a reservation.
  - call: club.post_op
    args: [OpSucceeded, 0x, 0, 0]
    expect: { reverts: NotEntryPoint }
