name: The EntryPoint's balance covers all deposits and stakes
tags: [fuzz]
include: ./_misbehaving.yaml

x-script: &script
  $oneOf:
    - []
    - [Trap]
    - [Loop]
    - [{ Refuse: sorry }]
    - [{ Spin: { $between: [0, 100000] } }]
    - [{ Fill: { $between: [1, 4] } }]
    - [{ Fill: 1 }, Trap]
    - [{ RevertZeros: { $between: [0, 16000] } }]
    - [{ ReturnZeros: { $between: [0, 16000] } }]
    - [{ DepositTo: { account: rogue, value: { $between: [0, 2 UNIT] } } }]
    - [{ WithdrawTo: { to: eve, amount: { $between: [0, 600 UNIT] } } }]
    - [{ IncrementNonce: { $between: [0, 2] } }]
    - [{ Try: [Reenter] }]

steps:
  - { call: entryPoint.add_stake, args: [1], value: 1 UNIT }
  - call: entryPoint.unlock_stake
  - advance: 1m
  - fuzz:
      - entryPoint.deposit_to
      - entryPoint.withdraw_to
      - entryPoint.add_stake
      - entryPoint.unlock_stake
      - entryPoint.increment_nonce
    from: [alice, wallet, rogue]
    runs: 8
    depth: 15
    actions:
      - { call: entryPoint.withdraw_stake, args: $any }
      - op: wallet
        paymaster: { name: sponsor, script: [{ PostOp: *script }] }
        calls: [{ call: rogue.run, args: [*script] }]
    invariants:
      - { query: entryPoint.get_deposit_info, args: [alice], save: a }
      - { query: entryPoint.get_deposit_info, args: [wallet], save: w }
      - { query: entryPoint.get_deposit_info, args: [rogue], save: r }
      - { query: entryPoint.get_deposit_info, args: [sponsor], save: s }
      - check:
          balance:
            entryPoint:
              gte:
                $sum:
                  [
                    $a.deposit,
                    $a.stake,
                    $w.deposit,
                    $w.stake,
                    $r.deposit,
                    $r.stake,
                    $s.deposit,
                    $s.stake,
                  ]
