# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A paymaster that fails a whole bundle is banned at once, for about three days
tags: [reputation, paymaster]

accounts:
  first: { kind: simple, owner: bob, deployed: true }
  second: { kind: simple, owner: dave, deployed: true }
  bystander: { kind: simple, owner: eve, deployed: true }
paymasters:
  # Each operation is valid alone, but only one in a bundle.
  once:
    kind: double
    deposit: 10 UNIT
    script: [{ RequireEmpty: { Raw: 0x01 } }, { Write: { Raw: 0x01 } }]
  honest: { kind: verifying, signer: charlie, deposit: 10 UNIT }

steps:
  - { op: first, paymaster: once, hold: true, as: one }
  - { op: second, paymaster: once, hold: true, as: two }
  - { op: bystander, paymaster: honest, hold: true }
  - bundle: now
    expect:
      ops:
        one: { rejected: GREP-010 }
        two: { rejected: [GREP-040, AA33] }
  - check:
      reputation:
        once: { status: banned, opsSeen: 10000 }
        honest: ok
        second: ok

  - advance: 2d
  - check: { reputation: { once: banned } }
  - advance: 1d
  - check: { reputation: { once: throttled } }
  - advance: 2d
  - check: { reputation: { once: ok } }
  - { op: first, paymaster: once }
