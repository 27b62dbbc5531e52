# yaml-language-server: $schema=../../schema/scenario.schema.json
name: An operation pays for each entry that the EntryPoint creates for its sender
description: An entry costs 0.10012 UNIT, out of the storage deposit for validation.
tags: [entry-point, deposit, nonce]

accounts:
  wallet: { kind: double, balance: 5 UNIT, deployed: true }

x-op: &op { op: wallet, via: entryPoint, nonceKey: 7 }

steps:
  # One holds its deposit, and one the sequence of this nonce key.
  - <<: *op
    override: &one { verificationGasLimit: { storageDeposit: 0.10012 UNIT } }
    expect: { rejected: AA26 }
  - <<: *op
    override: { verificationGasLimit: { storageDeposit: 0.20024 UNIT } }
  - <<: *op
    override: { verificationGasLimit: { storageDeposit: 0 } }

  # The account itself may store only as much as is left.
  - <<: *op
    nonceKey: 8
    signing: { script: [{ Fill: 1 }] }
    override: { verificationGasLimit: { storageDeposit: 0.15 UNIT } }
    expect: { rejected: AA26 }
  - { <<: *op, nonceKey: 8, override: *one }

  # Withdrawing nothing creates no entry.
  - call: entryPoint.withdraw_to
    from: eve
    args: [eve, 0]
    expect: { noEvents: [Contracts.StorageDepositTransferredAndHeld] }
