# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A session key works from its start until its end
tags: [account, session]

contracts:
  game: { fixture: counter }
accounts:
  wallet:
    kind: session
    balance: 10 UNIT
    sessions:
      - { key: dave, allow: [{ call: game.increment }], validAfter: 1h, validUntil: 3h }

steps:
  # The account does not read the clock. It returns the window, and the EntryPoint judges that.
  - op: wallet
    signers: [dave]
    calls: &play [{ call: game.increment }]
    via: entryPoint
    expect: { rejected: AA22 }

  - advance: 2h
  - { op: wallet, signers: [dave], calls: *play }

  - advance: 2h
  - { op: wallet, signers: [dave], calls: *play, expect: { rejected: AA22 } }
  - { op: wallet, signers: [dave], calls: *play, via: entryPoint, expect: { rejected: AA22 } }
  - query: game.get
    expect: { returns: 1 }
