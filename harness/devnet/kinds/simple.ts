import { mapping, text, within } from '../../options/options';
import { keySigner } from '../../sdk/signers/key-signer';
import { keyArgument, scheme, soleSigner } from './key-option';
import type { AccountKind } from './kind';

const options = mapping({
  owner: text.describe('The key that signs its operations; by default alice').optional(),
  scheme: scheme.describe("Takes the owner's key of this scheme").optional(),
});

export const simpleAccount: AccountKind<typeof options> = {
  fixture: 'simple_account',
  options,
  setUp({ owner = 'alice', scheme }, context) {
    const key = within(['owner'], () => context.key(owner, scheme));
    return {
      args: [context.domain.entryPoint, keyArgument(key)],
      signer: ({ signers }) => keySigner(soleSigner(signers, context, scheme) ?? key),
    };
  },
};
