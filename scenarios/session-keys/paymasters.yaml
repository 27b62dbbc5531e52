# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A session key spends tokens through a paymaster only up to the limit for it
tags: [account, session, paymaster]

contracts:
  usd: { fixture: psp22_token, args: [1000 UNIT] }
accounts:
  wallet:
    kind: session
    owner: bob
    deposit: 2 UNIT
    sessions:
      - { key: dave, allow: [] }
      - { key: eve, allow: [{ paymaster: exchange, limit: 1 UNIT }] }
      - { key: ferdie, allow: [{ paymaster: exchange }] }
paymasters:
  exchange: { kind: token, token: usd, price: 1 UNIT, deposit: 50 UNIT }
  sponsor: { kind: verifying, deposit: 50 UNIT }

steps:
  - { call: usd.transfer, args: [wallet, 1000 UNIT, 0x] }
  - { op: wallet, calls: [{ call: usd.approve, args: [exchange, 1000 UNIT] }] }

  # One that charges nothing needs no permission.
  - { op: wallet, signers: [dave], paymaster: sponsor }
  - op: wallet
    signers: [dave]
    paymaster: exchange
    expect: { rejected: AA23, reason: may not use this paymaster }
  - op: wallet
    signers: [ferdie]
    paymaster: exchange
    expect: &over { rejected: AA23, reason: over its limit for this paymaster }

  - op: wallet
    signers: [eve]
    paymaster: exchange
    expect: { events: [exchange.Charged: { sender: wallet }] }

  # The session key signs the highest price, so that cannot be what protects the owner.
  - { call: exchange.set_price, args: [25000 UNIT] }
  - op: wallet
    signers: [eve]
    paymaster: { name: exchange, maxPrice: 25000 UNIT }
    expect: *over
  - { query: usd.balance_of, args: [wallet], expect: { returns: { gte: 999 UNIT } } }
