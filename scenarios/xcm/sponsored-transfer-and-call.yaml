# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A sponsored operation sends assets to another chain, and makes a call there
description: The name wallet@a stands for the account that wallet of the chain a has on its siblings.
tags: [xcm, paymaster]
include: _two-chains.yaml

steps:
  - { call: token.transfer, chain: b, args: [wallet@a, 100, 0x] }

  - op: wallet
    paymaster: sponsor
    calls:
      - { call: wallet.teleport, args: { para_id: 2000, to: wallet@a, amount: 5 UNIT } }
      - call: wallet.transact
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
    save: paid
    expect:
      changes:
        deposit: { sponsor: -$paid.cost, wallet: 0 }
        balance: { wallet: -5 UNIT, bob: 0 }
      xcm:
        - from: a
          to: b
          instructions: [ReceiveTeleportedAsset, ClearOrigin, BuyExecution, DepositAsset, SetTopic]
          changes: { balance: { wallet@a: { gt: 4.999 UNIT, lt: 5 UNIT } } }
        - from: a
          to: b
          events:
            - token.Transfer: { from: wallet@a, to: dave, value: 40 }

  - { query: token.balance_of, chain: b, args: [dave], expect: { returns: 40 } }
