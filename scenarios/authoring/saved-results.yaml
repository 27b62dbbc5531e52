# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A step uses what an earlier one returned
tags: [account]
include: ./_funded-wallet.yaml

steps:
  - query: token.balance_of
    args: [wallet]
    save: everything

  - op: wallet
    calls:
      - { call: token.transfer, args: [dave, $everything, 0x] }

  - query: token.balance_of
    args: [dave]
    expect: { returns: 100 }
