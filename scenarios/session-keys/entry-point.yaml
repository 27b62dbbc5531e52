# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A session key's calls to the EntryPoint keep to its limits, and off the owners' nonce
tags: [account, session]

accounts:
  wallet:
    kind: session
    owner: bob
    deposit: 10 UNIT
    deployed: true
    sessions:
      - key: dave
        allow:
          - { call: entryPoint.withdraw_to, limit: 1 UNIT }
          - { call: entryPoint.increment_nonce }

steps:
  - op: wallet
    signers: [dave]
    calls: &withdraw [{ call: entryPoint.withdraw_to, args: [dave, 0.6 UNIT] }]
    expect: { changes: { balance: { dave: 0.6 UNIT } } }
  - op: wallet
    signers: [dave]
    calls: *withdraw
    expect: { rejected: AA23, reason: over its limit }

  # No limit could bound a message that acts on the stake.
  - op: wallet
    calls:
      - call: wallet.add_session
        args:
          - key: { $key: eve }
            validAfter: 0
            validUntil: null
            feeLimit: 0
            permissions:
              - { target: entryPoint, selector: { $selector: entryPoint.withdraw_stake }, limit: 0 }
    expect: { reverts: InvalidPermission }

  - op: wallet
    calls: [{ call: wallet.remove_session, args: [{ $key: dave }] }]
    nonceKey: &owners-only 0xffffffffffffffffffffffffffffffffffffffffffffffff
    hold: true
  - op: wallet
    signers: [dave]
    calls: [{ call: entryPoint.increment_nonce, args: [*owners-only] }]
    via: entryPoint
    expect: { rejected: AA23, reason: may not use the owners' nonce key }
  - bundle: now
  - { query: wallet.sessions, expect: { returns: [] } }
