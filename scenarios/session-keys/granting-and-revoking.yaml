# yaml-language-server: $schema=../../schema/scenario.schema.json
name: The owner grants a session by an operation, and revokes it
tags: [account, session]

contracts:
  game: { fixture: counter }
accounts:
  wallet: { kind: session, owner: bob, balance: 10 UNIT }

steps:
  - op: wallet
    calls:
      - &grant
        call: wallet.add_session
        args:
          - key: { $key: dave }
            validAfter: 0
            validUntil: null
            feeLimit: 1 UNIT
            permissions: [{ target: game, selector: { $selector: game.increment }, limit: 0 }]
    expect: { events: [wallet.SessionAdded: { key: { $key: dave } }] }
  - { op: wallet, calls: [*grant], expect: { reverts: Duplicate } }
  - { op: wallet, signers: [dave], calls: &play [{ call: game.increment }] }

  - op: wallet
    calls: &revoke [{ call: wallet.remove_session, args: [{ $key: dave }] }]
    expect: { events: [wallet.SessionRemoved: { key: { $key: dave } }] }
  - { op: wallet, calls: *revoke, expect: { reverts: NotFound } }
  - { op: wallet, signers: [dave], calls: *play, expect: { rejected: AA24 } }
  - query: wallet.sessions
    expect: { returns: [] }
