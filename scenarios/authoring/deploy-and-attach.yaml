# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A step deploys a contract, and expects things of its constructor
tags: [authoring]

steps:
  - deploy: token
    fixture: psp22_token
    args: [1.5e18]
    value: 1 # The constructor is not payable.
    expect: { traps: true }

  - deploy: token
    fixture: psp22_token
    from: bob
    args: [1.5e18]
    expect:
      events: [token.Transfer: { from: null, to: bob, value: 1_500_000_000_000_000_000 }]
  - query: token.balance_of
    args: [bob]
    expect: { returns: 15e17 }
---
name: A factory's child is found by an event, and then gets a name
tags: [authoring]

contracts:
  template: { fixture: counter }
  factory: { fixture: account_factory, args: [entryPoint, alice, { $code: counter }] }
accounts:
  wallet: { kind: simple, owner: bob, deposit: 5 UNIT }

steps:
  # This factory's data is a salt, and then the input of the child's constructor.
  - call: factory.create_account
    args: [0x11111111111111111111111111111111111111111111111111111111111111119bae9d5e]
    saveEvents: { made: Contracts.Instantiated }

  # Without a name, its events go by the name of its code.
  - op: wallet
    calls:
      - { to: $made.contract, data: { $call: template.add, args: [5] } }
    expect:
      events: [counter.Counted: { by: wallet, count: 5 }]
      noEvents: [template.Counted]

  - attach: child
    fixture: counter
    address: $made.contract
  - call: child.increment
    saveEvents: { counted: child.Counted }
  - query: child.get
    expect: { returns: $counted.count }
  - check:
      storage: { child: { count: 6 }, template: { count: 0 } }
