# An honest account, and parties that do what an operation's scripts say.
contracts:
  counter: { fixture: counter }
accounts:
  wallet: { kind: simple, owner: bob, balance: 500 UNIT, deployed: true }
  rogue: { kind: double, balance: 500 UNIT, deposit: 100 UNIT, deployed: true }
paymasters:
  sponsor: { kind: double, deposit: 500 UNIT }
