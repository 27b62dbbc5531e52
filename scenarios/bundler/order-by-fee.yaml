# yaml-language-server: $schema=../../schema/scenario.schema.json
name: The operation that pays more goes first, but never before its own predecessor
tags: [bundler]

accounts:
  thrifty: { kind: simple, owner: bob, deposit: 50 UNIT, deployed: true }
  hasty: { kind: simple, owner: dave, deposit: 50 UNIT, deployed: true }

steps:
  - { op: thrifty, hold: true, override: { maxFeePerGas: 5000, maxPriorityFeePerGas: 1 } }
  - { op: thrifty, hold: true, override: { maxFeePerGas: 5000, maxPriorityFeePerGas: 900 } }
  - { op: hasty, hold: true, override: { maxFeePerGas: 5000, maxPriorityFeePerGas: 500 } }
  - bundle: once
    expect:
      events:
        - entryPoint.UserOperationEvent: { sender: hasty }
        - entryPoint.UserOperationEvent: { sender: thrifty, nonce: { sequence: 0 } }
        - entryPoint.UserOperationEvent: { sender: thrifty, nonce: { sequence: 1 } }
