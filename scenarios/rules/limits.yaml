# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An operation's sizes and limits stay within bounds
tags: [rules]

bundler: { maxOpSize: 400, maxContextSize: 100, validationRefTimeSlack: 2_000_000_000 }

accounts:
  wallet: { kind: double, deposit: 10 UNIT, deployed: true }
paymasters:
  sponsor: { kind: double, deposit: 10 UNIT }

steps:
  - op: wallet
    calls:
      - &call { transfer: dave, value: 0 }
      - *call
      - *call
      - *call
      - *call
    expect: { rejected: [LIM-010, -32602] }
  - op: wallet
    paymaster: { name: sponsor, script: [{ Context: 101 }] }
    expect: { rejected: LIM-020 }
  - op: wallet
    override: { verificationGasLimit: { refTime: 2_000_000_000 } }
    expect: { rejected: LIM-030 }
  - op: wallet
    override: { verificationGasLimit: { refTime: 400_000_000_000 } }
    expect: { rejected: LIM-060 }
  - op: wallet
    override: { preVerificationGas: 1000 }
    expect: { rejected: LIM-070 }
  - op: wallet
    paymaster: { name: sponsor, script: [{ Context: 100 }] }
