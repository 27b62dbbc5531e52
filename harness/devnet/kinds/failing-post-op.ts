import { mapping } from '../../options/options';
import { fixedSponsor } from '../../sdk/sponsors/fixed-sponsor';
import type { PaymasterKind } from './kind';

const options = mapping({});

/** Agrees to pay for any operation, and then fails in postOp. */
export const failingPostOpPaymaster: PaymasterKind<typeof options> = {
  fixture: 'failing_paymaster',
  options,
  setUp: (_options, context) => ({
    args: [context.domain.entryPoint, context.manager],
    sponsor: (address) => fixedSponsor(address),
  }),
};
