// The parts of XCM that the tests spell again and again.

export const RELAY = { parents: 1, interior: 'Here' };
export const CHAINS = { a: { id: 1000 }, b: { id: 2000 } };

export const sibling = (id: number, ...inside: unknown[]) => ({
  parents: 1,
  interior: { [`X${inside.length + 1}`]: [{ Parachain: id }, ...inside] },
});

export const account = (id: string) => ({
  parents: 0,
  interior: { X1: [{ AccountId32: { network: null, id } }] },
});

export const tokens = (amount: unknown, id: unknown = RELAY) => ({ id, fun: { Fungible: amount } });

export const UNPAID = { UnpaidExecution: { weight_limit: 'Unlimited', check_origin: null } };

export const paid = (fee = '1 UNIT') => [
  { WithdrawAsset: [tokens(fee)] },
  { BuyExecution: { fees: tokens(fee), weight_limit: 'Unlimited' } },
];

export const transact = (
  $tx: string,
  args: unknown,
  { kind = 'SovereignAccount', proofSize = 900_000 } = {},
) => ({
  Transact: {
    origin_kind: kind,
    require_weight_at_most: { ref_time: 50_000_000_000, proof_size: proofSize },
    call: { encoded: { $tx, args } },
  },
});

export const contractCall = (dest: string, $call: string, args: unknown[] = []) =>
  transact('contracts.call', {
    dest,
    value: 0,
    gas_limit: { ref_time: 10_000_000_000, proof_size: 500_000 },
    storage_deposit_limit: null,
    data: { $call, args },
  });

/** The arguments of `polkadotXcm.send`. */
export const sending = (to: unknown, message: unknown[]) => ({
  dest: { V4: to },
  message: { V4: message },
});

/** The arguments of `polkadotXcm.transfer_assets`. */
export const moving = (to: unknown, beneficiary: string, assets: unknown[], feeIndex = 0) => ({
  dest: { V4: to },
  beneficiary: { V4: account(beneficiary) },
  assets: { V4: assets },
  fee_asset_item: feeIndex,
  weight_limit: 'Unlimited',
});
