# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A factory whose deployments turn invalid is throttled, then banned, and recovers with time
tags: [reputation, factory]

bundler: { inclusionDenominator: 1, throttlingSlack: 1, banSlack: 3 }

factories:
  fickle: { kind: double }
  honest: { kind: simple }
accounts:
  newcomer: { kind: double, factory: fickle }
  neighbour: { kind: simple, owner: dave, factory: honest }
paymasters:
  sponsor: { kind: verifying, signer: charlie, deposit: 10 UNIT }

x-break-a-promise: &break-a-promise
  - { op: newcomer, paymaster: sponsor, hold: true, as: promised }
  - { call: fickle.set_script, args: [[{ Refuse: closed }]] }
  - bundle: now
    expect: { ops: { promised: { rejected: AA13 } } }
  - { call: fickle.set_script, args: [[]] }

steps:
  - { repeat: 2, steps: *break-a-promise }
  - check: { reputation: { fickle: throttled } }
  - { repeat: 1, steps: *break-a-promise }
  - op: newcomer
    paymaster: sponsor
    expect: { rejected: GREP-010 }

  # The sponsor was named each time, and none of it was its fault.
  - { op: neighbour, paymaster: sponsor }
  - check:
      reputation:
        fickle: banned
        honest: { status: ok, opsSeen: 1, opsIncluded: 1 }
        sponsor: { status: ok, opsSeen: 1, opsIncluded: 1 }

  - advance: 4h
  - check: { reputation: { fickle: ok } }
  - { op: newcomer, paymaster: sponsor }
