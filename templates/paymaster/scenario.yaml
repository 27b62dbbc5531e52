# yaml-language-server: $schema=__SCHEMA__
name: __NAME__ pays for listed senders, within its cap and their budgets

accounts:
  wallet: { kind: simple, owner: bob }
paymasters:
  sponsor:
    bundle: ../contracts/target/ink/__NAME__.contract
    args: { cap: 2 UNIT }
    deposit: 50 UNIT
    stake: true

steps:
  - op: wallet
    paymaster: sponsor
    expect: { rejected: AA33, reason: budget is too low }

  - {
      call: sponsor.set_budget,
      from: eve,
      args: [wallet, 2 UNIT],
      expect: { reverts: Unauthorized },
    }
  - { call: sponsor.set_budget, args: [wallet, 2 UNIT] }
  - op: wallet
    paymaster: sponsor
    expect:
      changes:
        deposit: { sponsor: { lt: 0 } }

  - op: wallet
    paymaster: sponsor
    override:
      callGasLimit: { storageDeposit: 3 UNIT }
    calls:
      - { transfer: dave, value: 0 }
    expect: { rejected: AA33, reason: costs too much }

  # This is within the cap, but the first operation has used a part of the budget.
  - op: wallet
    paymaster: sponsor
    override:
      verificationGasLimit: { storageDeposit: 1.9 UNIT }
    expect: { rejected: AA33, reason: budget is too low }
