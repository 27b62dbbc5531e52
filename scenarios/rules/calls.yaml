# yaml-language-server: $schema=../../schema/scenario.schema.json
name: Validation may call only what exists, without value, and must not trap
tags: [rules]

contracts:
  helper: { fixture: test_double, args: [entryPoint, alice, [], [], null] }
factories:
  unstaked: { kind: double, stake: 0 }
accounts:
  wallet: { kind: double, balance: 10 UNIT, deployed: true }
  prolific: { kind: double, factory: unstaked, balance: 10 UNIT, onDeploy: [{ Instantiate: 1 }] }

steps:
  - op: wallet
    signing: { script: [{ Try: [{ Call: { to: helper, script: [Trap] } }] }] }
    expect: { rejected: OP-020 }
  - op: prolific
    expect: { rejected: OP-031 }
  - op: wallet
    signing: { script: [{ IsContract: dave }] }
    expect: { rejected: OP-041 }
  - op: wallet
    signing: { script: [{ CodeHash: entryPoint }] }
    expect: { rejected: OP-054 }
  - op: wallet
    signing: { script: [{ Transfer: { to: dave, value: 1 UNIT } }] }
    expect: { rejected: OP-061 }

  # What an accepted operation has called must keep its code.
  - op: wallet
    signing: { script: [{ Try: [{ Call: { to: helper, script: [] } }] }] }
    hold: true
    as: dependent
  - { call: helper.run, args: [[{ SetCodeHash: { $code: counter } }]] }
  - bundle: now
    expect: { ops: { dependent: { rejected: COD-010 } } }
