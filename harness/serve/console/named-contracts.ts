import { packageFile } from '../../base/package-files';
import { readTextFile } from '../../base/text-file';
import type { Bundle } from '../../contract/bundle';
import { bundleFiles, loadFixture, MAX_BUNDLE_BYTES } from '../../contract/bundle-file';
import type { BundleJson } from '../../contract/bundle-schema';
import { fileOfBundle } from '../../devnet/declare/bundle-source';
import type { Names } from '../../devnet/names';
import type { ConsoleSetup } from './protocol';

/** `undefined` if the bundle's file is gone or has been rebuilt. The page can then upload it. */
function readMetadata(bundle: Bundle): unknown {
  const file = fileOfBundle(bundle) ?? packageFile('fixtures', `${bundle.name}.contract`);
  try {
    const text = readTextFile(bundleFiles(file).metadata, MAX_BUNDLE_BYTES);
    const { source, ...rest } = JSON.parse(text) as BundleJson;
    if (source.hash.toLowerCase() !== bundle.codeHash) return undefined;
    return { ...rest, source: { ...source, wasm: undefined } };
  } catch {
    return undefined;
  }
}

const known = new WeakMap<Bundle, unknown>();

/** Read once, so that it outlasts a rebuild while the devnet runs. */
function metadataOf(bundle: Bundle): unknown {
  if (!known.has(bundle)) known.set(bundle, readMetadata(bundle));
  return known.get(bundle);
}

/** The devnet's names and ABIs, for the page. */
export function catalogueOf(names: Names): Pick<ConsoleSetup, 'named' | 'metadata'> {
  const all = [...names.names()].flatMap((name) => names.find(name) ?? []);
  const bundles = new Set([
    loadFixture('modular_account'),
    ...all.flatMap((it) => it.bundle ?? []),
  ]);
  return {
    named: all.map(({ name, address, bundle, paymaster, factory }) => ({
      name,
      address,
      codeHash: bundle?.codeHash,
      isEntity: Boolean(paymaster ?? factory),
    })),
    metadata: Object.fromEntries([...bundles].map((it) => [it.codeHash, metadataOf(it)])),
  };
}
