# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A paymaster's deposit must cover all its pending operations, and it cannot be a sender too
tags: [bundler, paymaster]

accounts:
  first: { kind: simple, owner: bob, deployed: true }
  second: { kind: simple, owner: dave, deployed: true }
  both: { kind: double, deposit: 5 UNIT, deployed: true }
paymasters:
  # A sender's first operation costs a little over 0.1 UNIT, for its entry in the EntryPoint.
  sponsor: { kind: verifying, signer: charlie, deposit: 0.2 UNIT }

steps:
  - { op: first, paymaster: sponsor, hold: true }
  - op: second
    paymaster: sponsor
    expect: { rejected: [EREP-010, -32508] }
  - { call: entryPoint.deposit_to, args: [sponsor], value: 0.1 UNIT }
  - { op: second, paymaster: sponsor, hold: true }

  - { op: both, hold: true }
  - op: first
    override: { paymaster: both }
    expect: { rejected: STO-040 }
  - bundle: now
