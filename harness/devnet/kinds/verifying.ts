import { mapping, text, timeOffset, within } from '../../options/options';
import { verifyingSponsor } from '../../sdk/sponsors/verifying-sponsor';
import { keyArgument, scheme } from './key-option';
import type { PaymasterKind } from './kind';

const options = mapping({
  signer: text.describe('The key that approves operations; by default alice').optional(),
  scheme: scheme.describe("Takes the signer's key of this scheme").optional(),
});

const terms = mapping({
  signer: text.describe("Approves with this key in place of the paymaster's own"),
  validAfter: timeOffset.describe('The approval starts this long from now'),
  validUntil: timeOffset.describe('The approval ends this long from now'),
}).partial();

export const verifyingPaymaster: PaymasterKind<typeof options, typeof terms> = {
  fixture: 'verifying_paymaster',
  options,
  terms,
  setUp({ signer = 'alice', scheme }, context) {
    const keyOf = (name: string): ReturnType<typeof context.key> =>
      within(['signer'], () => context.key(name, scheme));
    const { entryPoint, chainId } = context.domain;
    return {
      args: [entryPoint, context.manager, chainId, keyArgument(keyOf(signer))],
      async sponsor(address, asked) {
        const now = await context.now();
        const at = (offset?: number): bigint | undefined =>
          offset === undefined ? undefined : BigInt(Math.max(0, now + offset));
        return verifyingSponsor({
          address,
          signer: keyOf(asked.signer ?? signer),
          validAfter: at(asked.validAfter),
          validUntil: at(asked.validUntil),
        });
      },
    };
  },
};
