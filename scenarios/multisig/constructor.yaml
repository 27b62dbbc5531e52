# yaml-language-server: $schema=../../schema/scenario.schema.json
name: A modular account is not created with settings that it would refuse later
tags: [account, multisig]

x-args:
  &args {
    entryPoint: entryPoint,
    owners: [{ $key: bob }],
    threshold: 1,
    guardians: null,
    sessions: [],
  }
x-deploy: &deploy { deploy: vault, fixture: modular_account }

# This uploads the code, so the steps do the same on a node that already has it.
contracts:
  first: { fixture: modular_account, args: *args }

steps:
  - <<: *deploy
    args: { <<: *args, owners: [{ $key: bob }, { $key: bob }] }
    expect: { reverts: Duplicate }
  - <<: *deploy
    deploy: guarded
    args: { <<: *args, guardians: { members: [eve], threshold: 1, delay: 0 } }
    expect: { reverts: ZeroDelay }
  - <<: *deploy
    deploy: delegated
    args: { <<: *args, sessions: [[{ $key: dave }, 1000, 999, 0, []]] }
    expect: { reverts: InvalidWindow }
  - <<: *deploy
    deploy: plain
    args: *args
    expect: { noEvents: [plain.GuardiansChanged] }
