# yaml-language-server: $schema=../../schema/scenario.schema.json
name: Once a verifying paymaster has a new signer, the old one's approvals are refused
tags: [paymaster]

accounts:
  wallet: { kind: simple, owner: bob, deployed: true }
paymasters:
  sponsor: { kind: verifying, signer: charlie, deposit: 50 UNIT }

steps:
  - { call: sponsor.set_signer, args: [{ $key: dave }] }
  - op: wallet
    paymaster: { name: sponsor, signer: charlie }
    expect: { rejected: AA34 }
  - op: wallet
    paymaster: { name: sponsor, signer: dave }
    expect: { changes: { deposit: { sponsor: { lt: 0 } } } }
