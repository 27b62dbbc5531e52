# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An owner that acts in the middle of a bundle cannot hurt a sender
tags: [paymaster, token]

contracts:
  usd: { fixture: psp22_token, args: [1000 UNIT] }
accounts:
  boss: { kind: simple, owner: charlie, balance: 5 UNIT, deployed: true }
  wallet: { kind: simple, owner: bob, balance: 5 UNIT }
paymasters:
  exchange: { kind: token, token: usd, credit: 5 UNIT, deposit: 50 UNIT }

steps:
  - { call: exchange.set_owner, args: [boss] }
  - { call: usd.transfer, args: [wallet, 100 UNIT, 0x] }
  - { op: wallet, calls: [{ call: usd.approve, args: [exchange, 100 UNIT] }] }

  # All that the paymaster holds in this bundle is the advance, out of which a refund is due.
  - { op: boss, calls: [{ call: exchange.withdraw_tokens, args: [boss, 1] }], hold: true, as: grab }
  - { op: boss, calls: [{ call: exchange.release_advances }], hold: true, as: release }
  - { op: wallet, paymaster: exchange, hold: true }
  - bundle: now
    expect:
      ops: { grab: { reverts: true }, release: { reverts: Unauthorized } }
      events: [exchange.Charged: { sender: wallet }]

  # What it has earned, it may take.
  - { query: usd.balance_of, args: [exchange], save: earned, expect: { returns: { gt: 0 } } }
  - { op: boss, calls: [{ call: exchange.withdraw_tokens, args: [boss, $earned] }] }

  # The credit and the price were settled in validation.
  - op: boss
    calls:
      [{ call: exchange.set_credit, args: [0] }, { call: exchange.set_price, args: [900 UNIT] }]
    hold: true
  - { op: wallet, paymaster: { name: exchange, inArrears: true }, hold: true }
  - bundle: now
    expect:
      events: [exchange.PriceSet, exchange.Charged: { sender: wallet, tokens: { lt: 0.1 UNIT } }]

  # A sender whose postOp fails forfeits its advance, which is held until anyone releases it.
  - { op: boss, calls: [{ call: exchange.set_price, args: [1 UNIT] }] }
  - op: wallet
    paymaster: exchange
    override: { paymasterPostOpGasLimit: { refTime: 1 } }
    via: entryPoint
    expect: { reverts: true }
  - { query: usd.balance_of, args: [exchange], save: all }
  - op: boss
    calls: &take [{ call: exchange.withdraw_tokens, args: [boss, $all] }]
    expect: { reverts: { CallFailed: { failure: TransferFailed } } }
  - { call: exchange.release_advances, from: eve }
  - { op: boss, calls: *take }
