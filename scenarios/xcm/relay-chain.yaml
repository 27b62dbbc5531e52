# yaml-language-server: $schema=../../schema/scenario.schema.json
name: Assets come down from the relay chain, and go up to it
tags: [xcm]

chains:
  a: { id: 1000 }
keys:
  zoe:

x-amount: &amount { id: { parents: 1, interior: Here }, fun: { Fungible: 3 UNIT } }
x-zoe: &zoe { parents: 0, interior: { X1: [AccountId32: { network: null, id: zoe }] } }

steps:
  - downward:
      - ReceiveTeleportedAsset: [*amount]
      - BuyExecution: { fees: *amount, weight_limit: Unlimited }
      - DepositAsset: { assets: { Wild: All }, beneficiary: *zoe }
    expect:
      changes: { balance: { zoe: { gt: 2.999 UNIT, lt: 3 UNIT } } }

  # A message that does not pay is refused as a whole.
  - downward: [ClearOrigin]
    expect:
      xcm: { from: relay, to: a, fails: Xcm.Barrier }

  - tx: polkadotXcm.limited_teleport_assets
    args:
      dest: { V4: { parents: 1, interior: Here } }
      beneficiary: { V4: *zoe }
      assets: { V4: [*amount] }
      fee_asset_item: 0
      weight_limit: Unlimited
    expect:
      xcm:
        from: a
        to: relay
        instructions: { contains: { DepositAsset: { beneficiary: *zoe } } }
