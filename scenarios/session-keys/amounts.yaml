# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A session key's transfers and token transfers add up to its limits
tags: [account, session]

contracts:
  token: { fixture: psp22_token, args: [1000] }
accounts:
  wallet:
    kind: session
    owner: bob
    balance: 20 UNIT
    sessions:
      - key: ecdsa:dave
        allow:
          - { transfer: '*', limit: 3 UNIT }
          - { call: token.transfer, limit: 50 }
          - { call: token.transfer_from, limit: 10 }
          - { call: token.approve, limit: 10 }

steps:
  - { call: token.transfer, args: [wallet, 500, 0x] }

  - op: wallet
    signers: &session [ecdsa:dave]
    calls:
      - { transfer: eve, value: 2 UNIT }
      - { call: token.transfer, args: [eve, 30, 0x] }
      - { call: token.transfer_from, args: [wallet, eve, 4, 0x] }
  - query: wallet.sessions
    expect:
      returns:
        - permissions: [{ limit: 1 UNIT }, { limit: 20 }, { limit: 6 }, { limit: 10 }]

  - op: wallet
    signers: *session
    calls: [{ transfer: eve, value: 0.6 UNIT }, { transfer: ferdie, value: 0.6 UNIT }]
    expect: &too-much { rejected: AA23, reason: over its limit }
  - op: wallet
    signers: *session
    calls: [{ call: token.transfer, args: [eve, 21, 0x] }]
    expect: *too-much
  - op: wallet
    signers: *session
    calls: [{ call: token.transfer_from, args: [wallet, eve, 7, 0x] }]
    expect: *too-much
  - op: wallet
    signers: *session
    calls: [{ call: token.approve, args: [dave, 11] }]
    expect: *too-much

  # An amount that cannot be read is never within a limit.
  - op: wallet
    signers: *session
    calls: [{ to: token, data: { $selector: token.transfer } }]
    expect: *too-much

  - op: wallet
    signers: *session
    calls: [{ transfer: ferdie, value: 1 UNIT }, { call: token.transfer, args: [eve, 20, 0x] }]
  - query: token.balance_of
    args: [eve]
    expect: { returns: 54 }
