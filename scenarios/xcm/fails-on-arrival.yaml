# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An operation succeeds, and its message fails on the other chain
description: Without "expect.xcm", each of these operations would fail its step.
tags: [xcm, paymaster]
include: _two-chains.yaml

x-transfer: &transfer
  call: wallet.transact
  args:
    para_id: 2000
    call:
      $tx: contracts.call
      args:
        dest: token
        value: 0
        gas_limit: { ref_time: 10e9, proof_size: 500e3 }
        storage_deposit_limit: null
        data: { $call: token.transfer, args: [dave, 40, 0x] }
    max_weight: { ref_time: 20e9, proof_size: 600e3 }
    max_fee: 1 UNIT
    refund_to: wallet@a

steps:
  # The account has nothing there yet to pay the fee with.
  - op: wallet
    paymaster: sponsor
    calls: [*transfer]
    expect:
      xcm: { to: b, fails: Xcm.FailedToTransactAsset, reason: WithdrawAsset }

  # Now it can pay, but it has no tokens. It gets back what is left of the fee.
  - op: wallet
    paymaster: sponsor
    calls:
      - { call: wallet.teleport, args: [2000, wallet@a, 5 UNIT] }
      - *transfer
    expect:
      xcm:
        - { to: b }
        - {
            to: b,
            reverts: InsufficientBalance,
            changes: { balance: { wallet@a: { gt: -0.001 UNIT, lt: 0 } } },
          }

  # This amount does not pay for its own delivery, and is trapped on arrival.
  - op: wallet
    paymaster: sponsor
    calls:
      - { call: wallet.teleport, args: [2000, dave, 1000] }
    expect:
      xcm:
        to: b
        fails: Xcm.TooExpensive
        events: [PolkadotXcm.AssetsTrapped]
        changes: { balance: { dave: 0 } }

  # There is no channel to this parachain, so the operation itself reverts.
  - op: wallet
    paymaster: sponsor
    calls:
      - { call: wallet.teleport, args: [3000, dave, 1 UNIT] }
    expect: { reverts: NotSent, changes: { balance: { wallet: 0 } }, xcm: [] }

  - call: wallet.teleport
    from: bob
    args: [2000, bob, 1 UNIT]
    expect: { reverts: Unauthorized, xcm: [] }
