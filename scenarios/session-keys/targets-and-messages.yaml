# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A session key makes the calls that it is allowed, and no others
tags: [account, session]

contracts:
  game: { fixture: counter }
  other: { fixture: counter }
accounts:
  wallet:
    kind: session
    owner: bob
    balance: 10 UNIT
    sessions:
      - key: dave
        allow: [{ call: game.increment }, { transfer: eve, limit: 1 UNIT }]

steps:
  # The owner signs nothing: even the account's first operation is the session key's.
  - op: wallet
    signers: [dave]
    calls: [{ call: game.increment }, { transfer: eve, value: 0.5 UNIT }]
    expect:
      events: [game.Counted: { by: wallet }]
      changes: { balance: { eve: 0.5 UNIT } }

  - op: wallet
    signers: [dave]
    calls: [{ call: other.increment }]
    expect: &forbidden { rejected: AA23, reason: may not make this call }
  - { op: wallet, signers: [dave], calls: [{ call: game.decrement }], expect: *forbidden }
  - { op: wallet, signers: [dave], calls: [{ transfer: dave, value: 1 }], expect: *forbidden }
  - { op: wallet, signers: [dave], calls: [{ transfer: game, value: 1 }], expect: *forbidden }
  - { op: wallet, signers: [dave], calls: [{ to: eve, data: 0x01 }], expect: *forbidden }
  - op: wallet
    signers: [dave]
    calls: [{ call: game.increment }, { call: wallet.add_owner, args: [{ $key: dave }] }]
    expect: *forbidden

  # Nor can it have the EntryPoint send the account a message directly.
  - op: wallet
    signers: [dave]
    override: { callData: { $selector: wallet.cancel_recovery } }
    expect: { rejected: AA23, reason: may only send execute }

  - op: wallet
    signers: [ferdie]
    signing: { claims: [dave] }
    calls: [{ call: game.increment }]
    expect: { rejected: AA24 }

  - op: wallet
    calls: [{ call: other.increment }]
    expect: { events: [other.Counted: { by: wallet }] }
