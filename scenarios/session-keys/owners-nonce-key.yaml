# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A session key cannot take the nonce of the operation that revokes it
tags: [account, session]

accounts:
  wallet:
    kind: session
    owner: bob
    balance: 10 UNIT
    deployed: true
    sessions: [{ key: dave, allow: [] }]

steps:
  # With an ordinary nonce key it can, as often as the owner tries.
  - op: wallet
    calls: &revoke [{ call: wallet.remove_session, args: [{ $key: dave }] }]
    hold: true
    as: overtaken
  - { op: wallet, signers: [dave], override: { nonce: 0 }, via: entryPoint }
  - bundle: now
    expect:
      ops: { overtaken: { rejected: AA25 } }

  - op: wallet
    calls: *revoke
    nonceKey: &owners-only 0xffffffffffffffffffffffffffffffffffffffffffffffff
    hold: true
  - op: wallet
    signers: [dave]
    nonceKey: *owners-only
    override: { nonce: 0 }
    via: entryPoint
    expect: { rejected: AA23, reason: may not use the owners' nonce key }
  - bundle: now
  - { query: wallet.sessions, expect: { returns: [] } }
