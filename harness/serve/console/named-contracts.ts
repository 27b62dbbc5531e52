import { packageFile } from '../../base/package-files';
import { readTextFile } from '../../base/text-file';
import type { Artifact } from '../../contract/artifact';
import { artifactFiles, loadFixture, MAX_ARTIFACT_BYTES } from '../../contract/artifact-file';
import type { ArtifactJson } from '../../contract/artifact-schema';
import type { Names } from '../../devnet/names';
import type { ConsoleSetup } from './protocol';

/** `undefined` if the bundle's file is gone or has been rebuilt. The page can then upload it. */
function readMetadata(artifact: Artifact): unknown {
  const file = artifact.file ?? packageFile('fixtures', `${artifact.name}.contract`);
  try {
    const text = readTextFile(artifactFiles(file).metadata, MAX_ARTIFACT_BYTES);
    const { source, ...rest } = JSON.parse(text) as ArtifactJson;
    if (source.hash.toLowerCase() !== artifact.codeHash) return undefined;
    return { ...rest, source: { ...source, wasm: undefined } };
  } catch {
    return undefined;
  }
}

const known = new WeakMap<Artifact, unknown>();

/** Read once, so that it outlasts a rebuild while the devnet runs. */
function metadataOf(artifact: Artifact): unknown {
  if (!known.has(artifact)) known.set(artifact, readMetadata(artifact));
  return known.get(artifact);
}

/** The devnet's names and ABIs, for the page. */
export function catalogueOf(names: Names): Pick<ConsoleSetup, 'named' | 'metadata'> {
  const all = [...names.names()].flatMap((name) => names.find(name) ?? []);
  const artifacts = new Set([
    loadFixture('modular_account'),
    ...all.flatMap((it) => it.artifact ?? []),
  ]);
  return {
    named: all.map(({ name, address, artifact, paymaster, factory }) => ({
      name,
      address,
      codeHash: artifact?.codeHash,
      isEntity: Boolean(paymaster ?? factory),
    })),
    metadata: Object.fromEntries([...artifacts].map((it) => [it.codeHash, metadataOf(it)])),
  };
}
