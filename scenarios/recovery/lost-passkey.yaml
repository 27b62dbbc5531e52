# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A friend's smart account helps to replace a lost passkey, and the sessions end
tags: [account, recovery, passkey]

accounts:
  friend: { kind: simple, owner: charlie, balance: 5 UNIT }
  wallet:
    kind: modular
    owners: [passkey:lost]
    recovery: { guardians: [friend, dave], delay: 1d }
    sessions:
      - { key: eve, allow: [{ transfer: '*', limit: 5 UNIT }] }
    balance: 10 UNIT

steps:
  - op: wallet
    signers: [eve]
    calls: [{ transfer: eve, value: 1 UNIT }]

  - op: friend
    calls: [{ call: wallet.approve_recovery, args: &proposal [[{ $key: passkey:new }], 1] }]
  - { call: wallet.approve_recovery, from: dave, args: *proposal }
  - advance: 1d
  - call: wallet.finish_recovery
    expect: { events: [wallet.SessionRemoved: { key: { $key: eve } }] }

  - op: wallet
    signers: [eve]
    expect: { rejected: AA24 }
  - op: wallet
    signers: [passkey:lost]
    expect: { rejected: AA24 }
  - op: wallet
    signers: [passkey:new]
    calls: [{ transfer: ferdie, value: 1 UNIT }]
    expect: { changes: { balance: { ferdie: 1 UNIT } } }
