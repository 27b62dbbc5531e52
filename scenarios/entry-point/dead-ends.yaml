# yaml-language-server: $schema=../../schema/scenario.schema.json
name: Nothing is paid or deposited to ${what}, where it would be lost
tags: [entry-point]
cases:
  - { what: the EntryPoint itself, to: entryPoint }
  - {
      what: the zero address,
      to: 0x0000000000000000000000000000000000000000000000000000000000000000,
    }

steps:
  - { call: entryPoint.deposit_to, from: bob, args: [bob], value: 5 UNIT }
  - {
      call: entryPoint.withdraw_to,
      from: bob,
      args: [$to, 5 UNIT],
      expect: &lost { reverts: InvalidRecipient },
    }
  - { call: entryPoint.deposit_to, from: bob, args: [$to], value: 1 UNIT, expect: { traps: true } }

  - { call: entryPoint.add_stake, from: bob, args: [1], value: 1 UNIT }
  - { call: entryPoint.unlock_stake, from: bob }
  - advance: 1s
  - { call: entryPoint.withdraw_stake, from: bob, args: [$to], expect: *lost }
