# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An operation pays in tokens even if it reverts, or takes back its approval
tags: [paymaster, token]
include: ./_approved-wallet.yaml

steps:
  - op: wallet
    paymaster: exchange
    calls: [{ call: counter.decrement }]
    save: reverted
    expect:
      reverts: Underflow
      events: [exchange.Charged: { sender: wallet, tokens: { gte: $reverted.cost } }]

  # Starving postOp only forfeits the refund.
  - op: wallet
    paymaster: exchange
    override: { paymasterPostOpGasLimit: { refTime: 1 } }
    save: starved
    expect:
      reverts: true
      events:
        - usd.Transfer: { from: wallet, to: exchange, value: { gte: $starved.cost } }
        - entryPoint.PostOpRevertReason: { sender: wallet }
      noEvents: [usd.Transfer: { to: wallet }]

  - op: wallet
    paymaster: exchange
    calls: [{ call: usd.approve, args: [exchange, 0] }]
    save: revoked
    expect:
      events: [exchange.Charged: { sender: wallet, tokens: { gte: $revoked.cost } }]

  - op: wallet
    paymaster: exchange
    expect:
      rejected: AA33
      reason: balance or allowance is too low
      changes: { deposit: { exchange: 0 } }

  # Only the EntryPoint can ask for a refund.
  - call: exchange.post_op
    args: [OpSucceeded, 0x, 0, 0]
    expect: { reverts: NotEntryPoint }
