# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An account takes no threshold of more passkeys than a bundler would verify
tags: [account, passkey]

accounts:
  wallet:
    kind: passkey
    passkeys: [a, b, c, d, e, f, g, h, i, j, k, l, m, n]
    balance: 10 UNIT
    deployed: true

steps:
  - op: wallet
    calls: [{ call: wallet.set_threshold, args: [14] }]
    expect: { reverts: InvalidThreshold }
  - { op: wallet, calls: [{ call: wallet.set_threshold, args: [13] }] }
  - op: wallet
    signers: [a, b, c, d, e, f, g, h, i, j, k, l, m]
    calls: [{ call: wallet.set_threshold, args: [1] }]
