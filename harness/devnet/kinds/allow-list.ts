import { amount, byName, mapping, within } from '../../options/options';
import { fixedSponsor } from '../../sdk/sponsors/fixed-sponsor';
import type { PaymasterKind } from './kind';

const options = mapping({
  budgets: byName(amount).describe('The accounts that it pays for, and how much').optional(),
});

export const allowListPaymaster: PaymasterKind<typeof options> = {
  fixture: 'allow_list_paymaster',
  options,
  setUp({ budgets = {} }, context) {
    const listed = Object.entries(budgets).map(([name, limit]) => ({
      sender: within(['budgets', name], () => context.address(name)),
      limit,
    }));
    return {
      args: [context.domain.entryPoint, context.manager],
      async finish() {
        for (const args of listed) await context.call(`${context.name}.set_budget`, { args });
      },
      sponsor: (address) => fixedSponsor(address),
    };
  },
};
