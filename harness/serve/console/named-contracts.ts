import { isHex, type Hex } from '../../base/bytes';
import { InputError } from '../../base/errors';
import { isMapping } from '../../base/mapping';
import { parseArtifact } from '../../contract/artifact';
import { loadFixture } from '../../contract/artifact-file';
import { readCode } from '../../contract/contract-state';
import type { DevnetContext } from '../../devnet/context';
import type { Names } from '../../devnet/names';
import type { ConsoleSetup } from './protocol';

/** The devnet's names and ABIs, for the page. */
export function catalogueOf(
  names: Names,
  accountCodeHash: Hex,
): Pick<ConsoleSetup, 'named' | 'metadata' | 'latestAccountCodeHash'> {
  const all = names.own();
  const account = loadFixture('modular_account');
  const artifacts = all.flatMap(({ artifact }) => artifact ?? []);
  return {
    named: all.map(({ name, address, artifact, paymaster, factory, declaration }) => ({
      name,
      address,
      codeHash: artifact?.codeHash,
      isEntity: Boolean(paymaster ?? factory) || declaration?.section === 'aggregators',
    })),
    metadata: {
      ...Object.fromEntries(artifacts.map(({ codeHash, metadata }) => [codeHash, metadata])),
      // Today's account has every message that an older one has.
      [accountCodeHash]: account.metadata,
    },
    latestAccountCodeHash: account.codeHash,
  };
}

/** The code comes from the chain, so the page need not keep it. Code that is not there is passed over. */
export async function addMetadata(
  { chain, names }: DevnetContext,
  metadata: Record<string, unknown>,
): Promise<void> {
  const hash = isMapping(metadata.source) ? String(metadata.source.hash).toLowerCase() : '';
  if (!isHex(hash) || hash.length !== '0x'.length + 64) {
    throw new InputError("Expected a contract's metadata, with its code's hash in source.hash");
  }
  const code = names.code.find(hash) ? undefined : await readCode(await chain.state(), hash);
  if (code) names.code.add(parseArtifact(metadata, code));
}
