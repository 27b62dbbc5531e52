# yaml-language-server: $schema=../../schema/scenario.schema.json
name: The owner grants a session in its full form, unless it ${what}
tags: [account, session]
cases:
  - { what: renews all the time, period: 0, recipient: null, more: [], error: ZeroPeriod }
  - what: names a recipient that the account cannot find
    period: null
    recipient: eve
    more: []
    error: InvalidPermission
  - what: lists a paymaster twice
    period: null
    recipient: null
    more: [[eve, 1], [eve, 2]]
    error: Duplicate

contracts:
  game: { fixture: counter }
accounts:
  wallet: { kind: session, owner: bob, balance: 10 UNIT }

steps:
  - op: wallet
    calls:
      - call: wallet.add_session_policy
        args:
          - key: { $key: dave }
            validAfter: 0
            validUntil: null
            period: $period
            feeLimit: 1 UNIT
            permissions: [[game, { $selector: game.increment }, $recipient, 0]]
            paymasters: $more
    expect: { reverts: $error }

  - op: wallet
    calls:
      - call: wallet.add_session_policy
        args: [[{ $key: dave }, 0, null, 86_400_000, 1 UNIT, [[eve, null, null, 1 UNIT]], []]]
  - op: wallet
    signers: [dave]
    calls: [{ transfer: eve, value: 1 UNIT }]
    expect: { changes: { balance: { eve: 1 UNIT } } }
