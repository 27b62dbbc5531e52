# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A paymaster that goes back on its word is throttled, then banned, and recovers with time
tags: [reputation, paymaster]

# By default it takes 110 operations that are never included to be throttled, and 510 to be banned.
bundler: { inclusionDenominator: 2, throttlingSlack: 1, banSlack: 3, throttledPoolOps: 1 }

accounts:
  wallet: { kind: simple, owner: bob, deployed: true }
  neighbour: { kind: simple, owner: dave, deployed: true }
paymasters:
  fickle: { kind: double, deposit: 10 UNIT }
  honest: { kind: verifying, signer: charlie, deposit: 10 UNIT }

x-break-a-promise: &break-a-promise
  - { op: wallet, paymaster: fickle, hold: true, as: promised }
  - { op: neighbour, paymaster: honest, hold: true }
  - { call: fickle.set_script, args: [[{ Refuse: changed my mind }]] }
  - bundle: now
    expect: { ops: { promised: { rejected: AA33 } } }
  - { call: fickle.set_script, args: [[]] }

steps:
  - { repeat: 3, steps: *break-a-promise }
  - check: { reputation: { fickle: ok } }
  - { repeat: 1, steps: *break-a-promise }
  - check: { reputation: { fickle: { status: throttled, opsSeen: 4, opsIncluded: 0 } } }

  # A throttled entity has few places in the pool, and keeps them for ten blocks.
  - { op: wallet, paymaster: fickle, hold: true, as: slow }
  - op: neighbour
    paymaster: fickle
    expect: { rejected: [GREP-020, -32504] }
  - advance: { blocks: 11 }
  - bundle: now
    expect: { ops: { slow: { rejected: GREP-020 } } }

  - { repeat: 2, steps: *break-a-promise }
  - op: wallet
    paymaster: fickle
    expect: { rejected: [GREP-010, -32504] }
  - check:
      reputation:
        fickle: { status: banned, opsSeen: 8 }
        honest: { status: ok, opsSeen: 6, opsIncluded: 6 }
        wallet: ok

  # Each hour both counts fall to 23/24, rounded down.
  - advance: 1h
  - check: { reputation: { fickle: { status: throttled, opsSeen: 7 } } }
  - advance: 4h
  - check: { reputation: { fickle: ok, honest: ok } }
  - { op: wallet, paymaster: fickle }
