# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A wallet that holds 100 tokens and sends ${amount} keeps ${left}
tags: [account]
include: ./_funded-wallet.yaml
cases:
  - { amount: 100, left: 0, ending: {} }
  - { amount: 101, left: 100, ending: { reverts: InsufficientBalance } }

steps:
  - op: wallet
    calls:
      - { call: token.transfer, args: [dave, $amount, 0x] }
    expect: $ending
  - query: token.balance_of
    args: [wallet]
    expect: { returns: $left }
