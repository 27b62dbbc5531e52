import { NO_BYTES } from '../../base/bytes';
import { mapping } from '../../scale/options';
import type { PaymasterKind } from './kind';

const options = mapping({});

/** Agrees to pay for any operation, and then fails in postOp. */
export const failingPostOpPaymaster: PaymasterKind<typeof options> = {
  fixture: 'failing_paymaster',
  options,
  setUp: (_options, context) => ({
    args: [context.domain.entryPoint, context.manager],
    sponsor: (address) => ({ address, stubData: () => NO_BYTES, data: () => NO_BYTES }),
  }),
};
