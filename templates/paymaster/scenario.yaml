# yaml-language-server: $schema=__SCHEMA__
name: __NAME__ pays up to its cap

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
    expect:
      changes:
        deposit: { sponsor: { lt: 0 } }

  - op: wallet
    paymaster: sponsor
    override:
      callGasLimit: { storageDeposit: 3 UNIT }
    calls:
      - { transfer: dave, value: 0 }
    expect: { rejected: AA33 }
