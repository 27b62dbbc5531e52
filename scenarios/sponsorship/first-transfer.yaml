# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A sponsor pays for a new account's first transfer
tags: [paymaster]

contracts:
  token: { fixture: psp22_token, args: [1000] }
accounts:
  wallet: { kind: simple, owner: bob, balance: 1 UNIT }
paymasters:
  sponsor: { kind: verifying, signer: charlie, deposit: 50 UNIT }

steps:
  - call: token.transfer
    args: [wallet, 100, 0x]

  - op: wallet
    paymaster: sponsor
    calls:
      - { call: token.transfer, args: { to: dave, value: 40, data: 0x } }
      - { transfer: eve, value: 0.5 UNIT }
    save: paid
    expect:
      events:
        - entryPoint.AccountDeployed: { sender: wallet, paymaster: sponsor }
        - token.Transfer: { from: wallet, to: dave, value: 40 }
        - entryPoint.UserOperationEvent: { paymaster: sponsor, actual_gas_cost: $paid.cost }
      changes:
        deposit: { sponsor: -$paid.cost, wallet: 0 }
        balance: { wallet: -0.5 UNIT, eve: 0.5 UNIT, bob: 0, charlie: 0, bundler: { gte: 0 } }

  - query: token.balance_of
    args: [dave]
    expect: { returns: 40 }

  - check:
      deposit: { sponsor: { lt: 50 UNIT } }
      reputation: { sponsor: ok }
