import type * as z from 'zod';
import { encodeXcm } from '../../chain/xcm/format';
import { anyValue, mapping, within } from '../../options/options';
import { networkOf, type DevnetContext } from '../context';
import { NOTHING_RAN, type Action } from '../outcome';

export const downwardOptions = mapping({
  downward: anyValue.describe('Sends these XCM instructions from the relay chain'),
});

export async function prepareDownward(
  devnet: DevnetContext,
  options: z.output<typeof downwardOptions>,
): Promise<Action> {
  const network = networkOf(devnet, '"downward"');
  const { metadata } = await devnet.chain.state();
  const message = within(['downward'], () => encodeXcm(metadata, options.downward, devnet.names));
  return {
    name: 'The relay chain',
    message: 'downward XCM',
    errors: [],
    async run() {
      network.sendDown(devnet, message);
      return { ...NOTHING_RAN, status: 'succeeded' };
    },
  };
}
