# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A call returns, reverts, traps or runs out of weight
tags: [contract]

contracts:
  counter: { fixture: counter }

steps:
  - query: counter.decrement
    expect: { reverts: Underflow }
  - call: counter.decrement
    expect:
      reverts: Underflow
      changes:
        balance: { alice: { lt: 0 } } # the fee

  - call: counter.add
    from: bob
    args: { amount: 0xffff_ffff_ffff_ffff }
    expect:
      events:
        - counter.Counted: { by: bob, count: 18_446_744_073_709_551_615 }
  - call: counter.increment
    expect: { traps: true }

  - call: counter.decrement
    limits: { refTime: 1_000_000 }
    expect: { fails: Contracts.OutOfGas }

  - query: counter.get
    expect: { returns: 0xffffffffffffffff }
