# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An operation that changes a root cell does not share a bundle with one that depends on it
tags: [rules]

contracts:
  usd: { fixture: psp22_token, args: [1000 UNIT] }
accounts:
  debtor: { kind: simple, owner: bob, balance: 5 UNIT }
  wallet:
    kind: session
    balance: 5 UNIT
    sessions: [{ key: dave, allow: [{ paymaster: exchange, limit: 5 UNIT }] }]
paymasters:
  exchange: { kind: token, token: usd, credit: 5 UNIT, deposit: 50 UNIT }

steps:
  - { call: usd.transfer, args: [debtor, 10 UNIT, 0x] }
  - { call: usd.transfer, args: [wallet, 10 UNIT, 0x] }
  - { op: debtor, calls: &approve [{ call: usd.approve, args: [exchange, 10 UNIT] }] }
  - { op: wallet, calls: *approve }

  # The wallet's validation reads the paymaster's plain fields, and a loan changes the credit there.
  - { op: debtor, paymaster: { name: exchange, inArrears: true }, hold: true }
  - { op: wallet, signers: [dave], paymaster: exchange, hold: true }
  - bundle: once
  - check: { pool: 1 }
  - bundle: now

  # Payment in advance leaves them as they are.
  - { op: debtor, paymaster: exchange, hold: true }
  - { op: wallet, signers: [dave], paymaster: exchange, hold: true }
  - bundle: once
  - check: { pool: 0 }
