import type * as z from 'zod';
import { fromHex, toHex } from '../../base/bytes';
import { InputError } from '../../base/errors';
import { bytes, listOf, mapping, text, within } from '../../options/options';
import { userOpHash } from '../../protocol/operation';
import type { Signer } from '../../sdk/signer';
import type { BlsKey } from '../../sdk/signers/bls-signer';
import { bls, blsKeyOf } from './credential-option';
import { soleSignerName } from './key-option';
import type { AccountKind, AggregatorKind, KindContext } from './kind';

const aggregatorOptions = mapping({
  keys: listOf(text).describe("BLS keys to register, besides its accounts' own").optional(),
});

const options = mapping({
  aggregator: text.describe('An aggregator of kind bls'),
  owner: text.describe('Any name, whose BLS key signs its operations; by default alice').optional(),
});

const signing = mapping({
  claims: text.describe('The key that the signer claims to be, for testing a refusal'),
  entryPoint: text.describe('Signs the hash that the operation would have at this EntryPoint'),
  chainId: bytes.describe('Signs the hash that the operation would have on this chain'),
}).partial();

async function register(aggregator: string, key: BlsKey, context: KindContext): Promise<void> {
  await context.call(`${aggregator}.register`, { args: [key.publicKey, key.provePossession()] });
}

function signerOf(key: BlsKey, given: z.output<typeof signing>, context: KindContext): Signer {
  const { claims, entryPoint, chainId } = given;
  const { id } = claims === undefined ? key : within(['claims'], () => blsKeyOf(claims));
  if (chainId && chainId.length !== 32) {
    const hint = 'Write 0x and 64 hex digits.';
    throw new InputError('A chain id has 32 bytes', { path: ['chainId'], hint });
  }
  const domain = {
    entryPoint: within(['entryPoint'], () =>
      context.address(entryPoint ?? context.domain.entryPoint),
    ),
    chainId: chainId ? toHex(chainId) : context.domain.chainId,
  };
  const signer = bls().blsSigner({ ...key, id });
  return { ...signer, sign: (_hash, op) => signer.sign(fromHex(userOpHash(op, domain)), op) };
}

export const blsAggregator: AggregatorKind<typeof aggregatorOptions> = {
  fixture: 'bls_aggregator',
  options: aggregatorOptions,
  setUp({ keys = [] }, context) {
    const known = keys.map((name, index) => within(['keys', index], () => blsKeyOf(name)));
    return {
      args: [context.domain.entryPoint, context.manager],
      async finish() {
        for (const key of known) await register(context.name, key, context);
      },
    };
  },
};

export const blsAccount: AccountKind<typeof options, typeof signing> = {
  fixture: 'bls_account',
  options,
  signing,
  setUp({ aggregator, owner = 'alice' }, context) {
    const address = within(['aggregator'], () => context.address(aggregator));
    const key = within(['owner'], () => blsKeyOf(owner));
    return {
      args: [context.domain.entryPoint, address, key.id],
      finish: () => within(['aggregator'], () => register(aggregator, key, context)),
      signer({ signers = [owner], signing: given }) {
        const name = soleSignerName(signers, context);
        const signer = within(['signers', 0], () => blsKeyOf(name));
        return within(['signing'], () => signerOf(signer, given, context));
      },
    };
  },
};
