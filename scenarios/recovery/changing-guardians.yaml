# yaml-language-server: $schema=../../schema/scenario.schema.json
name: The owner replaces the guardians, which voids what they proposed
tags: [account, recovery]
include: ./_guarded-wallet.yaml

steps:
  - { call: wallet.approve_recovery, from: charlie, args: &proposal [[{ $key: eve }], 1] }
  - { call: wallet.approve_recovery, from: dave, args: *proposal }

  - op: wallet
    calls:
      - { call: wallet.set_guardians, args: [{ members: [alice], threshold: 1, delay: 60_000 }] }
    expect:
      events:
        - wallet.RecoveryCancelled
        - wallet.GuardiansChanged: { guardians: [alice], threshold: 1, delay: 60_000 }
  - query: wallet.guardians
    expect: { returns: { members: [alice], threshold: 1, delay: 60_000 } }
  - { call: wallet.approve_recovery, from: dave, args: *proposal, expect: { reverts: NotGuardian } }

  - op: wallet
    calls: [{ call: wallet.set_guardians, args: [{ members: [eve], threshold: 2, delay: 1 }] }]
    expect: { reverts: InvalidThreshold }
  - op: wallet
    calls: [{ call: wallet.set_guardians, args: [{ members: [eve, eve], threshold: 2, delay: 1 }] }]
    expect: { reverts: Duplicate }
  - op: wallet
    calls: [{ call: wallet.set_guardians, args: [{ members: [eve], threshold: 1, delay: 0 }] }]
    expect: { reverts: ZeroDelay }
  - op: wallet
    calls: [{ call: wallet.set_guardians, args: [{ members: [wallet], threshold: 1, delay: 1 }] }]
    expect: { reverts: SelfGuardian }

  - op: wallet
    calls: [{ call: wallet.set_guardians, args: [null] }]
  - query: wallet.guardians
    expect: { returns: null }
  - { call: wallet.approve_recovery, args: *proposal, expect: { reverts: NotGuardian } }
