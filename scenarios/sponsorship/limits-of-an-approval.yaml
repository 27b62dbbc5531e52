# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A sponsor pays for what it approved, even if that reverts, and for nothing else
tags: [paymaster]

contracts:
  counter: { fixture: counter }
accounts:
  wallet: { kind: simple, owner: bob }
paymasters:
  sponsor: { kind: verifying, signer: charlie, deposit: 50 UNIT }

steps:
  - op: wallet
    paymaster: { name: sponsor, signer: eve }
    expect:
      rejected: AA34
      changes: &nobody-pays
        deposit: { sponsor: 0 }
        balance: { bundler: 0 }

  - op: wallet
    paymaster: { name: sponsor, validUntil: -1m }
    expect: { rejected: AA32, changes: *nobody-pays }

  - op: wallet
    paymaster: { name: sponsor, validUntil: 1h }
    calls:
      - { call: counter.decrement }
    save: paid
    expect:
      reverts: Underflow
      cost: { gt: 0 }
      changes:
        deposit: { sponsor: -$paid.cost }
        funds: { wallet: 0 }
        balance: { bundler: { gte: 0 } }
