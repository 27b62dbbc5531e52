# yaml-language-server: $schema=../../schema/scenario.schema.json
name: Validation may use the sender's storage, and more only with a stake
tags: [rules]

contracts:
  registry: { fixture: test_double, args: [entryPoint, alice, [], [], null] }
  token: { fixture: psp22_token, args: [1000] }
factories:
  unstakedFactory: { kind: double, stake: 0 }
accounts:
  wallet: { kind: double, deposit: 10 UNIT, deployed: true }
  newcomer: { kind: double, factory: unstakedFactory, deposit: 10 UNIT }
paymasters:
  staked: { kind: double, deposit: 10 UNIT }
  unstaked: { kind: double, deposit: 10 UNIT, stake: 0 }

x-own-entry: &own-entry [{ Write: { Raw: 0x01 } }]
x-unrelated-read: &unrelated-read [{ Call: { to: registry, script: [{ Read: { Of: dave } }] } }]

steps:
  # An entry whose key starts with the sender is associated with it.
  - op: wallet
    signing: { script: [{ Call: { to: registry, script: [{ Write: { Of: wallet } }] } }] }
  - op: newcomer
    signing: { script: [{ Call: { to: registry, script: [{ Read: { Of: newcomer } }] } }] }
    expect: { rejected: STO-022 }

  - op: wallet
    paymaster: { name: unstaked, script: *own-entry }
    expect: { rejected: STO-031 }
  - op: wallet
    paymaster: { name: staked, script: *own-entry }

  - op: wallet
    paymaster:
      name: unstaked
      script: [{ Call: { to: registry, script: [{ Write: { Of: unstaked } }] } }]
    expect: { rejected: STO-032 }

  - op: wallet
    paymaster: { name: unstaked, script: *unrelated-read }
    expect: { rejected: STO-033 }
  - op: wallet
    paymaster: { name: staked, script: *unrelated-read }
