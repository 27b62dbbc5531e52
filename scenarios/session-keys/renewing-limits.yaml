# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A session's limits renew each period, and what was not used is gone
tags: [account, session]

accounts:
  wallet:
    kind: session
    owner: bob
    balance: 20 UNIT
    sessions:
      - { key: dave, period: 1d, validUntil: 5d, allow: [{ transfer: eve, limit: 1 UNIT }] }

steps:
  - { op: wallet, signers: [dave], calls: &pay [{ transfer: eve, value: 0.8 UNIT }] }
  - op: wallet
    signers: [dave]
    calls: *pay
    expect: &over { rejected: AA23, reason: over its limit }

  # The key says what time it is, and the EntryPoint holds it to that.
  - op: wallet
    signers: [dave]
    signing: { time: 1d }
    calls: *pay
    via: entryPoint
    expect: { rejected: AA22 }

  - advance: 3d
  - query: wallet.sessions
    expect: { returns: [{ feeLimit: 1 UNIT, permissions: [{ limit: 1 UNIT }] }] }
  - op: wallet
    signers: [dave]
    signing: { time: -1d }
    calls: *pay
    via: entryPoint
    expect: { rejected: AA22 }
  - { op: wallet, signers: [dave], calls: *pay }
  - { op: wallet, signers: [dave], calls: *pay, expect: *over }
  - { op: wallet, signers: [dave], signing: { time: -1d }, calls: *pay, expect: *over }

  - advance: 3d
  - { op: wallet, signers: [dave], calls: *pay, via: entryPoint, expect: { rejected: AA22 } }
