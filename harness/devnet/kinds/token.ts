import { UNIT, wholeToken } from '../../base/amount';
import { amount, flag, mapping, text, within } from '../../options/options';
import { divideUp } from '../../protocol/cost';
import { tokenSponsor } from '../../sdk/sponsors/token-sponsor';
import type { PaymasterKind } from './kind';

const options = mapping({
  token: text.describe('The PSP22 contract that it is paid in'),
  price: amount.describe('The tokens that it takes for 1 UNIT; by default 1 UNIT').optional(),
  credit: amount.describe('How much it risks on payment in arrears; by default 0').optional(),
});

const terms = mapping({
  maxPrice: amount.describe('The most that the sender agrees to; by default the declared price'),
  inArrears: flag.describe('Pays after the calls, which may then approve the paymaster'),
}).partial();

/** On any chain, the contract's price is for 10^12 of the smallest unit. */
const contractPrice = (price: bigint): bigint => divideUp(price * UNIT, wholeToken());

export const tokenPaymaster: PaymasterKind<typeof options, typeof terms> = {
  fixture: 'token_paymaster',
  options,
  terms,
  setUp({ token, price = wholeToken(), credit = 0n }, context) {
    const tokenAddress = within(['token'], () => context.address(token));
    return {
      args: [
        context.domain.entryPoint,
        context.manager,
        tokenAddress,
        contractPrice(price),
        credit,
      ],
      sponsor: (address, { maxPrice = price, inArrears }) =>
        tokenSponsor({ address, maxPrice: contractPrice(maxPrice), inArrears }),
    };
  },
};
