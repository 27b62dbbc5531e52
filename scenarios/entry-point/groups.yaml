# yaml-language-server: $schema=../../schema/scenario.schema.json
name: Each group of a bundle answers to its own aggregator
tags: [entry-point, aggregator]

aggregators:
  lenient: { kind: double }
  strict: { kind: double, script: [{ Refuse: bad group }] }
accounts:
  member: { kind: double, script: [{ Aggregator: lenient }], deposit: 5 UNIT, deployed: true }
  loner: { kind: double, deposit: 5 UNIT, deployed: true }

steps:
  - call: entryPoint.handle_aggregated_ops
    args:
      - - aggregator: strict
          signature: 0x
          ops:
            - &of-member
              sender: member
              nonce: { key: 0x000000000000000000000000000000000000000000000000, sequence: 0 }
              factory: null
              callData: 0x
              verificationLimits:
                &limits { refTime: 5_000_000_000, proofSize: 100_000, storageDeposit: 0 }
              callLimits: *limits
              preVerificationGas: 0
              maxFeePerGas: 1000
              maxPriorityFeePerGas: 0
              paymaster: null
              signature: 0x
      - alice
    expect: { reverts: { SignatureValidationFailed: { aggregator: strict } } }

  # Nobody would check the member's signature here.
  - call: entryPoint.handle_aggregated_ops
    args:
      - - { aggregator: null, signature: 0x, ops: [&of-loner { <<: *of-member, sender: loner }] }
        - { aggregator: null, signature: 0x, ops: [*of-member] }
      - alice
    expect: { reverts: { FailedOp: { index: 1, code: AA24 } } }

  - call: entryPoint.handle_aggregated_ops
    args:
      - - { aggregator: lenient, signature: 0x, ops: [*of-member] }
        - { aggregator: null, signature: 0x, ops: [*of-loner] }
      - alice
    expect:
      events:
        - entryPoint.BeforeExecution: {}
        - entryPoint.SignatureAggregatorChanged: { aggregator: lenient }
        - entryPoint.UserOperationEvent: { sender: member }
        - entryPoint.SignatureAggregatorChanged: { aggregator: null }
        - entryPoint.UserOperationEvent: { sender: loner }

  # The last group ends too.
  - query: entryPoint.handle_aggregated_ops
    args:
      - - aggregator: lenient
          signature: 0x
          ops: [{ <<: *of-member, nonce: [0x000000000000000000000000000000000000000000000000, 1] }]
      - alice
    expect:
      events:
        - entryPoint.UserOperationEvent: { sender: member }
        - entryPoint.SignatureAggregatorChanged: { aggregator: null }
