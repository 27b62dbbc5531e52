# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A session key sends tokens only to the recipients that it is allowed
tags: [account, session]

contracts:
  usd: { fixture: psp22_token, args: [1000] }
accounts:
  wallet:
    kind: session
    owner: bob
    balance: 10 UNIT
    deployed: true
    sessions:
      - key: dave
        allow:
          - { call: usd.transfer, to: eve, limit: 50 }
          - { call: usd.transfer, to: ferdie, limit: 5 }
          - { call: usd.transfer_from, to: eve, limit: 10 }
          - { call: usd.approve, to: eve, limit: 10 }

steps:
  - { call: usd.transfer, args: [wallet, 500, 0x] }
  - op: wallet
    signers: [dave]
    calls:
      - { call: usd.transfer, args: [eve, 30, 0x] }
      - { call: usd.transfer_from, args: [wallet, eve, 4, 0x] }
      - { call: usd.approve, args: [eve, 1] }
  - query: wallet.session_policies
    expect: { returns: [{ spent: { permissions: [30, 0, 4, 1] } }] }

  - op: wallet
    signers: [dave]
    calls: [{ call: usd.transfer, args: [ferdie, 6, 0x] }]
    expect: { rejected: AA23, reason: over its limit }
  - op: wallet
    signers: [dave]
    calls: [{ call: usd.transfer, args: [dave, 1, 0x] }]
    expect: &forbidden { rejected: AA23, reason: may not make this call }
  - op: wallet
    signers: [dave]
    calls: [{ call: usd.transfer_from, args: [eve, dave, 1, 0x] }]
    expect: *forbidden
  - op: wallet
    signers: [dave]
    calls: [{ call: usd.approve, args: [dave, 1] }]
    expect: *forbidden
