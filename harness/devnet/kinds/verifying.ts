import type * as z from 'zod';
import type { Address } from '../../base/address';
import type { KeyPair } from '../../base/keys';
import { mapping, text, timeOffset, within } from '../../options/options';
import type { Sponsor } from '../../sdk/signer';
import { verifyingSponsor } from '../../sdk/sponsors/verifying-sponsor';
import { keyArgument, scheme } from './key-option';
import type { KindContext, PaymasterKind } from './kind';

const options = mapping({
  signer: text.describe('The key that approves operations; by default alice').optional(),
  scheme: scheme.describe("Takes the signer's key of this scheme").optional(),
});

export const approvalTerms = mapping({
  signer: text.describe("Approves with this key in place of the paymaster's own"),
  validAfter: timeOffset.describe('The approval starts this long from now'),
  validUntil: timeOffset.describe('The approval ends this long from now'),
}).partial();

/** Approves operations with a key, for a window that counts from the chain's time. */
export async function approval(
  context: KindContext,
  address: Address,
  { key, validAfter, validUntil }: z.output<typeof approvalTerms> & { key: KeyPair },
): Promise<Sponsor> {
  const now = await context.now();
  const at = (offset?: number): bigint | undefined =>
    offset === undefined ? undefined : BigInt(Math.max(0, now + offset));
  return verifyingSponsor({
    address,
    signer: key,
    validAfter: at(validAfter),
    validUntil: at(validUntil),
  });
}

export const verifyingPaymaster: PaymasterKind<typeof options, typeof approvalTerms> = {
  fixture: 'verifying_paymaster',
  options,
  terms: approvalTerms,
  setUp({ signer = 'alice', scheme }, context) {
    const keyOf = (name: string): ReturnType<typeof context.key> =>
      within(['signer'], () => context.key(name, scheme));
    const { entryPoint, chainId } = context.domain;
    return {
      args: [entryPoint, context.manager, chainId, keyArgument(keyOf(signer))],
      sponsor: (address, asked) =>
        approval(context, address, { ...asked, key: keyOf(asked.signer ?? signer) }),
    };
  },
};
