# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An operation that ${does} fails alone, and is paid for
tags: [entry-point, isolation]
cases:
  - { does: panics, action: Trap, ending: { traps: true } }
  - { does: never ends, action: Loop, ending: { traps: true } }
  - { does: reverts at length, action: { RevertZeros: 10_000 }, ending: { reverts: true } }
  - { does: returns too much, action: { ReturnZeros: 20_000 }, ending: { reverts: LimitExceeded } }
  - { does: stores too much, action: { Fill: 2 }, ending: { reverts: LimitExceeded } }
  - { does: sends a bundle of its own, action: Reenter, ending: { reverts: true } }

contracts:
  counter: { fixture: counter }
accounts:
  rogue: { kind: double, deposit: 5 UNIT, deployed: true }
  honest: { kind: simple, owner: bob, deposit: 5 UNIT, deployed: true }

steps:
  - op: rogue
    calls: [{ call: rogue.run, args: [[$action]] }]
    override:
      callGasLimit: { refTime: 3_000_000_000, proofSize: 500_000, storageDeposit: 0.15 UNIT }
    hold: true
    as: rogue
  - op: honest
    calls: [{ call: counter.increment }]
    hold: true

  - bundle: once
    expect:
      ops: { rogue: $ending }
      events: [counter.Counted: { by: honest }]
      changes:
        deposit: { rogue: { lt: 0 } }
        balance: { bundler: { gte: 0 } }
