# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A BLS signature holds for one key, one EntryPoint and one chain
tags: [aggregator, pairing]

aggregators:
  bls: { kind: bls }
accounts:
  wallet: { kind: bls, aggregator: bls, owner: bob, balance: 5 UNIT, deployed: true }

steps:
  # The aggregator would check any registered key's signature, so the account must know its own.
  - op: wallet
    signers: [eve]
    via: entryPoint
    expect: { rejected: AA24 }
  - op: wallet
    signing: { entryPoint: ferdie }
    expect: { rejected: AA24, reason: the BLS signature is wrong }

  # The EntryPoint asks the aggregator too, if a bundler lets a signature through.
  - op: wallet
    signing: { chainId: 0x1111111111111111111111111111111111111111111111111111111111111111 }
    via: entryPoint
    expect: { rejected: true, reason: the BLS signature is wrong }

  # The key's id, with no signature after it.
  - op: wallet
    override: { signature: { $key: bls:bob } }
    expect: { rejected: AA24, reason: MalformedData }

  - { call: wallet.set_key, args: [{ $key: bls:bob }], expect: { reverts: Unauthorized } }
  - { call: wallet.upgrade, args: [{ $code: counter }], expect: { reverts: Unauthorized } }
  - query: wallet.set_key
    from: entryPoint
    args: [{ $key: bls:eve }]
    expect: { reverts: UnknownKey }
