# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An account voids an operation that it has signed by using up its nonce
tags: [entry-point, nonce]

accounts:
  wallet: { kind: simple, owner: bob, deposit: 5 UNIT }

steps:
  - op: wallet
    calls:
      - call: entryPoint.increment_nonce
        args: [&seven 0x000000000000000000000000000000000000000000000007]
  - query: entryPoint.get_nonce
    args: [wallet, *seven]
    expect: { returns: { sequence: 1 } }
  - query: entryPoint.get_nonce
    args: [wallet, 0x000000000000000000000000000000000000000000000000]
    expect: { returns: { sequence: 1 } }

  - op: wallet
    via: entryPoint
    nonceKey: 7
    override: { nonce: 0 }
    expect: { rejected: AA25 }
  - op: wallet
    nonceKey: 7
  - check:
      nonce: { wallet: { key: 7, sequence: 2 } }
  - query: entryPoint.get_nonce
    args: [wallet, *seven]
    expect: { returns: { sequence: 2 } }
