# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An operation that raises both fees by a tenth replaces the pending one
tags: [bundler]

contracts:
  counter: { fixture: counter }
accounts:
  wallet: { kind: simple, owner: bob, deposit: 5 UNIT, deployed: true }

steps:
  - op: wallet
    calls: [{ call: counter.add, args: [1] }]
    override: { maxFeePerGas: 2000, maxPriorityFeePerGas: 100 }
    hold: true
  - op: wallet
    calls: [{ call: counter.add, args: [10] }]
    override: { nonce: 0, maxFeePerGas: 2200, maxPriorityFeePerGas: 109 }
    expect: { rejected: -32602 }
  - op: wallet
    calls: [{ call: counter.add, args: [100] }]
    override: { nonce: 0, maxFeePerGas: 2200, maxPriorityFeePerGas: 110 }

  - query: counter.get
    expect: { returns: 100 }
