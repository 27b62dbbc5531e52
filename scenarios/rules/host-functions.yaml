# yaml-language-server: $schema=../../schema/scenario.schema.json
name: Validation may not look at what can change before the bundle is mined
tags: [rules]

contracts:
  helper: { fixture: test_double, args: [entryPoint, alice, [], [], null] }
accounts:
  wallet: { kind: double, deposit: 10 UNIT, deployed: true }
paymasters:
  staked: { kind: double, deposit: 10 UNIT }

steps:
  - op: wallet
    signing: { script: [{ Host: Now }] }
    expect: { rejected: [OP-011, -32502], reason: account wallet calls the host function now }
  - op: wallet
    signing: { script: [{ Host: GasLeft }] }
    expect: { rejected: OP-012 }

  # Hiding it in another contract, in a call that then reverts, does not help.
  - op: wallet
    signing:
      script:
        [{ Try: [{ Call: { to: helper, script: [{ Host: BlockNumber }, { Refuse: undone }] } }] }]
    expect: { rejected: OP-011, reason: block_number during validation through helper }

  # Anyone can change a balance, so only a stake permits reading it.
  - op: wallet
    signing: { script: [{ Host: Balance }] }
    expect: { rejected: OP-080 }
  - op: wallet
    paymaster: { name: staked, script: [{ Host: Balance }] }

  # The execution may do as it likes.
  - op: wallet
    calls: [{ call: wallet.run, args: [[{ Host: Now }]] }]
