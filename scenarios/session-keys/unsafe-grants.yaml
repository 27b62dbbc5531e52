# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An account grants no session that ${what}
tags: [account, session]
cases:
  - what: could change its settings
    permissions: [{ target: wallet, selector: { $selector: wallet.add_owner }, limit: 0 }]
    validUntil: null
    error: InvalidPermission
  - what: could send a message to any contract, itself included
    permissions: [{ target: null, selector: { $selector: wallet.add_owner }, limit: 0 }]
    validUntil: null
    error: InvalidPermission
  - { what: ends before it starts, permissions: [], validUntil: 999, error: InvalidWindow }

accounts:
  wallet: { kind: session, owner: bob, balance: 10 UNIT }

steps:
  - op: wallet
    calls:
      - call: wallet.add_session
        args:
          - key: { $key: dave }
            validAfter: 1000
            validUntil: $validUntil
            feeLimit: 1 UNIT
            permissions: $permissions
    expect: { reverts: $error }
