# yaml-language-server: $schema=../../schema/scenario.schema.json
name: The bundler keeps out an operation that ${does}, which no EntryPoint could catch
tags: [entry-point, isolation, bundler]
cases:
  # The pallet cannot settle this, and fails the whole extrinsic.
  - does: grows a contract and then terminates it
    first: [{ Fill: 1 }]
    then: [{ Terminate: alice }]
  # This nets to nothing, but the pallet charges the bundler in full and refunds only a part.
  - does: frees the storage that it has just created
    first: [Write: { Raw: 0x01 }, Write: { Raw: 0x02 }, Write: { Raw: 0x03 }, Write: { Raw: 0x04 }]
    then: [Clear: { Raw: 0x01 }, Clear: { Raw: 0x02 }, Clear: { Raw: 0x03 }, Clear: { Raw: 0x04 }]

contracts:
  counter: { fixture: counter }
  helper: { fixture: test_double, args: [entryPoint, alice, [], [], null] }
accounts:
  rogue: { kind: double, deposit: 5 UNIT, deployed: true }
  honest: { kind: simple, owner: bob, deposit: 5 UNIT, deployed: true }

steps:
  # It is harmless while the slot is taken, which is when it is estimated and accepted.
  - call: helper.run
    args: [[Write: { Raw: 0xff }]]
  - op: rogue
    calls:
      - call: rogue.run
        args:
          - - Try:
                - Call: { to: helper, script: [RequireEmpty: { Raw: 0xff }] }
                - Call: { to: helper, script: $first }
                - Call: { to: helper, script: $then }
    override:
      callGasLimit: { refTime: 20_000_000_000, proofSize: 1_000_000, storageDeposit: 1000 }
    hold: true
    as: rogue
  - op: honest
    calls: [{ call: counter.increment }]
    hold: true
  - call: helper.run
    args: [[Clear: { Raw: 0xff }]]

  - bundle: now
    expect:
      ops: { rogue: { rejected: true } }
      events: [counter.Counted: { by: honest }]
      changes:
        deposit: { rogue: 0 }
        balance: { bundler: { gte: 0 } }
