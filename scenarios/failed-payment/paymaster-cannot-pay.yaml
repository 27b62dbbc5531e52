# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A paymaster whose deposit is too low is refused with AA31
tags: [paymaster, failed-payment]

accounts:
  wallet: { kind: simple, owner: bob, balance: 10 UNIT }
paymasters:
  sponsor: { kind: verifying, signer: charlie, deposit: 0.01 UNIT }

steps:
  # The account has money, but it is not asked to step in.
  - op: wallet
    paymaster: sponsor
    expect:
      rejected: AA31
      changes:
        funds: { wallet: 0, sponsor: 0 }
        balance: { bundler: 0 }

  - op: wallet
    paymaster: sponsor
    via: entryPoint
    save: wasted
    expect:
      rejected: AA31
      changes:
        funds: { wallet: 0, sponsor: 0 }
        balance: { bundler: -$wasted.fee }

  - call: entryPoint.deposit_to
    args: [sponsor]
    value: 2 UNIT
  - op: wallet
    paymaster: sponsor
    save: paid
    expect:
      changes:
        deposit: { sponsor: -$paid.cost }
        funds: { wallet: 0 }
