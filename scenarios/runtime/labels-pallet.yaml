# yaml-language-server: $schema=../../schema/scenario.schema.json
name: The runtime's own pallet holds a deposit for a label
tags: [runtime]

# A stock node has no Labels pallet, and skips this scenario.
pallets: [Labels]

steps:
  - tx: labels.set_label
    from: bob
    args: [{ text: builder }]
    expect:
      events:
        - Labels.LabelSet: { who: bob, label: { text: builder } }
      changes:
        balance: { bob: { lt: -0.1 UNIT, gt: -0.11 UNIT } }

  - tx: labels.set_label
    from: bob
    args: { label: 0x }
    expect: { fails: Labels.EmptyLabel }

  - tx: labels.clear_label
    from: bob
    expect:
      changes:
        balance: { bob: { gt: 0.09 UNIT, lt: 0.1 UNIT } }

  - tx: labels.clear_label
    from: bob
    expect: { fails: Labels.NoLabel }
