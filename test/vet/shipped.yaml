name: Every shipped account, paymaster and factory
contracts:
  usd: { fixture: psp22_token, args: [1000 UNIT] }
factories:
  maker: { kind: simple }
accounts:
  wallet: { kind: simple, owner: bob, factory: maker, balance: 5 UNIT }
  vault: { kind: multisig, owners: [bob, ecdsa:charlie, dave], threshold: 2 }
  traveller: { kind: xcm, owner: bob, balance: 5 UNIT }
  player:
    kind: session
    owner: bob
    balance: 5 UNIT
    sessions: [{ key: dave, period: 1d, allow: [{ transfer: '*', limit: 1 UNIT }] }]
paymasters:
  sponsor: { kind: verifying, signer: charlie, deposit: 50 UNIT }
  exchange: { kind: token, token: usd, price: 2 UNIT, credit: 5 UNIT, deposit: 50 UNIT }
  club: { kind: allowList, budgets: { wallet: 2 UNIT }, deposit: 50 UNIT }
steps:
  - { call: usd.transfer, args: [wallet, 100 UNIT, 0x] }
  - op: wallet
    paymaster: { name: exchange, inArrears: true }
    calls: [{ call: usd.approve, args: [exchange, 100 UNIT] }]
  - { op: wallet, paymaster: exchange }
  - { op: player, signers: [dave], calls: [{ transfer: eve, value: 0.1 UNIT }] }
