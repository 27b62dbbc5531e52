# yaml-language-server: $schema=../../schema/scenario.schema.json
name: Only the sudo key dispatches as root
tags: [runtime]

keys:
  newcomer: {}

steps:
  - tx: balances.force_set_balance
    args: &grant { who: newcomer, new_free: 7 UNIT }
    expect: { fails: BadOrigin }

  - tx: balances.force_set_balance
    args: *grant
    from: bob
    sudo: true
    expect: { fails: Sudo.RequireSudo }

  - tx: balances.force_set_balance
    args: *grant
    sudo: true
    expect:
      events:
        - Balances.BalanceSet: { who: newcomer, free: 7 UNIT }
        - Sudo.Sudid: { sudo_result: Ok }
      changes:
        balance: { newcomer: 7 UNIT }
