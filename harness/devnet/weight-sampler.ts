import { toHex, type Hex } from '../base/bytes';
import { decodeInput } from '../contract/input';
import { allFrames, type Frame } from '../trace/frame';
import { everyChain, type DevnetContext } from './context';
import type { Names } from './names';

export interface ContractSamples {
  codeHash: Hex;
  /** Its artifact's name, if that is known. */
  name: string | undefined;
  codeSize: number | undefined;
  /** The ref time of each call, with the calls that it made. */
  calls: { message: string; refTime: string }[];
}

export interface WeightSamples {
  contracts: ContractSamples[];
  /** The calls that could not be traced, and so are missing. */
  untraced: number;
}

/** Notes the weight of every frame that is mined or queried on a devnet, until `finish`. */
export class WeightSampler {
  readonly #contracts = new Map<Hex, ContractSamples>();
  #untraced = 0;

  constructor(private readonly devnet: DevnetContext) {
    for (const { tracing, names } of everyChain(devnet)) {
      tracing.onFrames = (roots) => {
        if (roots) roots.flatMap(allFrames).forEach((frame) => this.#add(frame, names));
        else this.#untraced += 1;
      };
    }
  }

  finish(): WeightSamples {
    for (const { tracing } of everyChain(this.devnet)) tracing.onFrames = undefined;
    return { contracts: [...this.#contracts.values()], untraced: this.#untraced };
  }

  #add({ kind, codeHash, input, outcome, refTime }: Frame, names: Names): void {
    // Its figure would be the limit that it was given, and not what it needs.
    if (outcome === 'outOfWeight') return;
    const artifact = names.code.find(codeHash);
    const hash = artifact?.codeHash ?? codeHash;
    const contract = this.#contracts.get(hash) ?? {
      codeHash: hash,
      name: artifact?.name,
      codeSize: artifact?.code.length,
      calls: [],
    };
    this.#contracts.set(hash, contract);
    const isNew = kind === 'instantiate';
    const known = decodeInput(artifact?.abi[isNew ? 'constructors' : 'messages'] ?? [], input);
    const name = known?.message.name ?? toHex(input.subarray(0, 4));
    contract.calls.push({
      message: isNew ? `${name} (constructor)` : name,
      refTime: String(refTime),
    });
  }
}
