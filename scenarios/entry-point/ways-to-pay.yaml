# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An account pays by a plain transfer or by deposit_to, and is credited once
tags: [entry-point, deposit]

accounts:
  plain: { kind: double, balance: 5 UNIT, deployed: true }
  formal: { kind: double, balance: 5 UNIT, deployed: true }

steps:
  - op: plain
    save: first
    expect:
      changes:
        funds: { plain: -$first.cost }

  - op: formal
    signing: { script: [SkipPrefund, { DepositTo: { account: formal, value: 1 UNIT } }] }
    save: second
    expect:
      changes:
        balance: { formal: -1 UNIT }
        funds: { formal: -$second.cost }

  # What it withdraws in the meantime does not hide what it transfers.
  - op: formal
    via: entryPoint
    signing:
      script:
        - WithdrawTo: { to: formal, amount: 0.5 UNIT }
        - Transfer: { to: entryPoint, value: 0.5 UNIT }
    save: third
    expect:
      changes:
        funds: { formal: -$third.cost }

  # While its deposit is enough, it is asked for nothing.
  - { op: formal, expect: { changes: { balance: { formal: 0 } } } }
