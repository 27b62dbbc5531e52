# yaml-language-server: $schema=../../schema/scenario.schema.json
name: The allow and block lists overrule what an entity has earned
tags: [reputation]

bundler: { allow: [friend], block: [foe] }

accounts:
  wallet: { kind: simple, owner: bob, deployed: true }
paymasters:
  friend: { kind: verifying, signer: charlie, deposit: 10 UNIT }
  foe: { kind: verifying, signer: charlie, deposit: 10 UNIT }

steps:
  - set: { reputation: { friend: { opsSeen: 10000, opsIncluded: 0 } } }
  - check: { reputation: { friend: ok, foe: banned } }
  - { op: wallet, paymaster: friend }
  - op: wallet
    paymaster: foe
    expect: { rejected: GREP-010 }
