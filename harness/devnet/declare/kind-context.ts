import { fromHex } from '../../base/bytes';
import type { Bundle } from '../../contract/bundle';
import type { Value } from '../../scale/types';
import { calleeOf, encodeCall, prepareCall, prepareQuery } from '../actions/call';
import type { World } from '../context';
import type { KindContext } from '../kinds/kind';
import { mustSucceed, type Action } from '../outcome';
import { bundleOf } from './bundle-source';
import { upload } from './deploy';

export function contextFor(world: World, name: string, bundle: Bundle): KindContext {
  const { chain, names, funder, bundler } = world;
  const resultOf = async (action: Action): Promise<Value> =>
    (await mustSucceed(`set ${name} up`, action.run())).returned ?? null;
  return {
    name,
    bundle,
    domain: bundler.domain,
    manager: funder.address,
    book: names,
    address: (other) => names.address(other),
    key: (other, scheme) => names.key(other, scheme),
    now: async () => (await chain.state()).block.timestamp,
    upload: (fixture) => upload(world, bundleOf({ fixture })),
    encode(call, args) {
      const { to, input } = encodeCall(names, 'call', { call, args });
      return { to, data: input };
    },
    selector(target) {
      const { to, message } = calleeOf(names, target);
      return { to, selector: fromHex(message.selector) };
    },
    call: async (call, options) =>
      resultOf(await prepareCall(world, { from: funder.address, ...options, call })),
    query: async (query, options) =>
      resultOf(await prepareQuery(world, { from: funder.address, ...options, query })),
  };
}
