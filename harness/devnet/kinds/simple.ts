import { mapping, text, within } from '../../options/options';
import { keyArgument, keySigning, scheme, signerOfKey, soleSigner } from './key-option';
import type { AccountKind } from './kind';

const options = mapping({
  owner: text.describe('The key that signs its operations; by default alice').optional(),
  scheme: scheme.describe("Takes the owner's key of this scheme").optional(),
});

export const simpleAccount: AccountKind<typeof options, typeof keySigning> = {
  fixture: 'simple_account',
  options,
  signing: keySigning,
  setUp({ owner = 'alice', scheme }, context) {
    const key = within(['owner'], () => context.key(owner, scheme));
    return {
      args: [context.domain.entryPoint, keyArgument(key)],
      signer: ({ signers, signing }) =>
        signerOfKey(soleSigner(signers, context, scheme) ?? key, signing),
    };
  },
};
