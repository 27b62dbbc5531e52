import { fromHex } from '../../base/bytes';
import type { Artifact } from '../../contract/artifact';
import { codeHashAt } from '../../contract/contract-state';
import type { Value } from '../../scale/types';
import { calleeOf, encodeCall, prepareCall, prepareQuery } from '../actions/call';
import type { DevnetContext } from '../context';
import type { KindContext } from '../kinds/kind';
import { mustSucceed, type Action } from '../outcome';
import { artifactOf } from './artifact-source';
import { upload } from './upload';

export function contextFor(devnet: DevnetContext, name: string, artifact: Artifact): KindContext {
  const { chain, names, funder, bundler } = devnet;
  const resultOf = async (action: Action): Promise<Value> =>
    (await mustSucceed(`set ${name} up`, action.run())).returned ?? null;
  return {
    name,
    artifact,
    domain: bundler.domain,
    manager: funder.address,
    book: names,
    address: (other) => names.address(other),
    key: (other, scheme) => names.key(other, scheme),
    now: async () => (await chain.state()).block.timestamp,
    async artifactAt(address) {
      const codeHash = await codeHashAt(await chain.state(), address);
      return codeHash && names.artifactFor(address, codeHash);
    },
    upload: (fixture) => upload(devnet, artifactOf({ fixture })),
    encode(call, args) {
      const { to, input } = encodeCall(names, 'call', { call, args });
      return { to, data: input };
    },
    selector(target) {
      const { to, message } = calleeOf(names, target);
      return { to, selector: fromHex(message.selector) };
    },
    call: async (call, options) =>
      resultOf(await prepareCall(devnet, { from: funder.address, ...options, call })),
    query: async (query, options) =>
      resultOf(await prepareQuery(devnet, { from: funder.address, ...options, query })),
  };
}
