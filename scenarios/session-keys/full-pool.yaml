# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A session key that fills the account's places in the pool cannot keep its revocation out
tags: [account, session, bundler]

accounts:
  wallet:
    kind: session
    owner: bob
    balance: 10 UNIT
    deployed: true
    sessions: [{ key: dave, allow: [] }]

steps:
  - repeat: 4
    steps: [{ op: wallet, signers: [dave], hold: true }]
  - { op: wallet, nonceKey: 1, expect: &full { rejected: UREP-010 } }

  - op: wallet
    calls: [{ call: wallet.remove_session, args: [{ $key: dave }] }]
    nonceKey: &owners-only 0xffffffffffffffffffffffffffffffffffffffffffffffff
    hold: true
  # The owners' nonce key has one place, and no more.
  - { op: wallet, nonceKey: *owners-only, expect: *full }
  - bundle: now
  - { query: wallet.sessions, expect: { returns: [] } }
