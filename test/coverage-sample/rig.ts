// Two instances of a contract on the embedded chain, under an tracing.

import { join } from 'node:path';
import { fromText } from '../../harness/base/bytes';
import { devKey } from '../../harness/base/keys';
import { EmbeddedChain } from '../../harness/chain/embedded/embedded-chain';
import { encodeRuntimeCall } from '../../harness/chain/extrinsic';
import { transact } from '../../harness/chain/transact';
import { findConstructor, findMessage } from '../../harness/contract/abi';
import { loadArtifact } from '../../harness/contract/artifact-file';
import { CodeRegistry } from '../../harness/contract/code-registry';
import { encodeInput } from '../../harness/contract/input';
import { encodeRequest } from '../../harness/contract/request';
import { deployContract, sendCall } from '../../harness/contract/send';
import { CoverageCollector } from '../../harness/coverage/collector';
import { Tracing } from '../../harness/devnet/tracing';
import { decode } from '../../harness/scale/decode';

export const SAMPLE_FILE = join(__dirname, 'built', 'sample.contract');

const alice = devKey('alice');

export class Sample {
  chain!: EmbeddedChain;
  coverage!: CoverageCollector;
  tracing!: Tracing;
  readonly addresses = { first: '', second: '' };
  readonly #artifact;

  constructor(
    private readonly file: string,
    private readonly args: unknown[],
  ) {
    this.#artifact = { ...loadArtifact(file), file };
  }

  /** Each test starts with both deployed, and with nothing counted. */
  static forEachTest(file = SAMPLE_FILE, args: unknown[] = []) {
    const sample = new Sample(file, args);
    let start;
    beforeAll(async () => {
      sample.chain = await EmbeddedChain.start();
      for (const name of ['first', 'second'])
        sample.addresses[name] = (await sample.deploy(name)).address;
      start = await sample.chain.snapshots.take();
    });
    beforeEach(async () => {
      await sample.chain.snapshots.restore(start);
      sample.collect();
    });
    afterAll(() => sample.chain.close());
    return sample;
  }

  /** Starts counting anew, with the coverage build that lies beside `file`. */
  collect(file = this.file) {
    const artifact = this.#artifact;
    const coverage = (this.coverage = new CoverageCollector());
    coverage.addArtifact(artifact, file);
    const named = new Map(
      Object.entries({ ...this.addresses, alice: alice.address }).map(([name, at]) => [at, name]),
    );
    const code = new CodeRegistry([artifact]);
    const names = {
      nameOf: (address) => named.get(address),
      artifactOf: ({ codeHash }) => code.find(codeHash),
      entryPoint: undefined,
    };
    this.tracing = new Tracing(this.chain, { names, coverage });
  }

  deploy(salt: string) {
    const artifact = this.#artifact;
    const input = encodeInput(findConstructor(artifact.abi, 'new'), this.args);
    return deployContract(this.chain, alice, { artifact, input, salt: fromText(salt) });
  }

  request(message: string, args: unknown = []) {
    const input = encodeInput(findMessage(this.#artifact.abi, message), args);
    return { origin: alice.address, to: this.addresses.first, input };
  }

  async send(message: string, args?: unknown) {
    const { receipt } = await sendCall(this.chain, alice, this.request(message, args));
    return this.tracing.mined(receipt.ref);
  }

  query(message: string, args?: unknown) {
    return this.tracing.queried(this.request(message, args));
  }

  async batch(...messages: [string, unknown][]) {
    const { metadata } = await this.chain.state();
    const calls = messages.map(([message, args]) =>
      decode(metadata.extrinsic.call, encodeRequest(metadata, this.request(message, args))),
    );
    const batch = encodeRuntimeCall(metadata, 'Utility.force_batch', [calls]);
    return this.tracing.mined((await transact(this.chain, alice, batch)).ref);
  }
}
