# yaml-language-server: $schema=../../schema/scenario.schema.json
chains:
  a: { id: 1000 }
  b: { id: 2000 }

contracts:
  token: { fixture: psp22_token, args: [1000], chain: b }
accounts:
  wallet: { kind: xcm, owner: bob, balance: 10 UNIT }
paymasters:
  sponsor: { kind: verifying, signer: charlie, deposit: 50 UNIT }
