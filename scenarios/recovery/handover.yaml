# yaml-language-server: $schema=../../schema/scenario.schema.json
name: In the block in which a contract finishes a recovery, only what was validated since may run
tags: [account, recovery]

# A double stands in for the EntryPoint, so that one script makes all its calls in one block.
contracts:
  relay: { fixture: test_double, args: [entryPoint, alice, [], [], null] }
  wallet: { fixture: modular_account, args: [relay, [{ $key: bob }], 1, [[dave], 1, 1000], []] }

x-direct: &direct { $call: wallet.set_threshold, args: [1] }
x-batch: &batch
  $call: wallet.execute
  args: [[[wallet, 0, *direct], [wallet, 0, { $call: wallet.execute, args: [[]] }]]]
x-op: &op
  sender: wallet
  nonce: { key: 0x000000000000000000000000000000000000000000000000, sequence: 0 }
  factory: null
  callData: *batch
  verificationLimits: &nothing { refTime: 0, proofSize: 0, storageDeposit: 0 }
  callLimits: *nothing
  preVerificationGas: 0
  maxFeePerGas: 0
  maxPriorityFeePerGas: 0
  paymaster: null
  signature: 0x00
x-actions:
  - &finish { CallRaw: [wallet, 0, { $call: wallet.finish_recovery }] }
  - &validate {
      CallRaw:
        [
          wallet,
          0,
          {
            $call: wallet.validate_user_op,
            args: [*op, 0x0000000000000000000000000000000000000000000000000000000000000000, 0],
          },
        ],
    }
  - &execute { CallRaw: [wallet, 0, *batch] }
  - &other { CallRaw: [wallet, 0, { $call: wallet.execute, args: [[]] }] }
  - &upgrade
    CallRaw: [wallet, 0, { $call: wallet.upgrade, args: [{ $code: modular_account }] }]
  - &message { CallRaw: [wallet, 0, *direct] }

steps:
  - { call: wallet.approve_recovery, from: dave, args: [[{ $key: eve }], 1] }
  - { query: relay.run, args: [[*message, *upgrade, *execute]] }
  - advance: 1s

  - { query: relay.run, args: [[*finish, *validate, *execute]] }
  - { query: relay.run, args: [[*finish, *execute]], expect: &refused { reverts: true } }
  - { query: relay.run, args: [[*finish, *validate, *other]], expect: *refused }
  - { query: relay.run, args: [[*finish, *validate, *execute, *execute]], expect: *refused }
  - { query: relay.run, args: [[*finish, *message]], expect: *refused }
  - { query: relay.run, args: [[*finish, *upgrade]], expect: *refused }

  # In a later block, all is as before.
  - { call: relay.run, args: [[*finish]] }
  - { call: relay.run, args: [[*message, *other]] }
  - { query: relay.run, args: [[*other, *other]] }
  - check: { storage: { wallet: { handover: null } } }
