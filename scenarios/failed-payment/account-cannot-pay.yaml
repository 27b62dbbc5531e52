# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An account that cannot pay is refused with AA21
tags: [account, failed-payment]

contracts:
  counter: { fixture: counter }
accounts:
  wallet: { kind: simple, owner: bob, balance: 0.01 UNIT }

steps:
  - op: wallet
    calls: [call: counter.increment]
    expect:
      rejected: AA21
      changes:
        funds: { wallet: 0 }
        balance: { bundler: 0 }

  # Whoever sends it to the EntryPoint unchecked loses the fee.
  - op: wallet
    calls: [call: counter.increment]
    via: entryPoint
    save: wasted
    expect:
      rejected: AA21
      changes:
        funds: { wallet: 0 }
        balance: { bundler: -$wasted.fee }

  - check:
      pool: 0
      nonce: { wallet: 0 }

  - call: entryPoint.deposit_to
    args: [wallet]
    value: 2 UNIT
  - op: wallet
    calls: [call: counter.increment]
    save: paid
    expect:
      changes:
        deposit: { wallet: -$paid.cost }
        balance: { wallet: 0 }
  - query: counter.get
    expect: { returns: 1 }
