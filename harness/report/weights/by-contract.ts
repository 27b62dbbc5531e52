import { groupBy, sortedByKey } from '../group-by';
import type { Report } from '../report';
import { spreadOf, type Spread } from './by-message';

export interface ContractWeights {
  /** With the start of its code hash, if the name alone does not tell which code it is. */
  contract: string;
  codeSize: number | undefined;
  messages: { message: string; count: number; mean: bigint; refTime: Spread }[];
}

/** The ref time of each message of each contract, over all its calls in the scenarios that passed. */
export function weightsByContract({ scenarios }: Report): ContractWeights[] {
  const samples = scenarios
    .filter(({ status }) => status === 'passed')
    .flatMap(({ messageWeights }) => messageWeights?.contracts ?? []);
  const contracts = [...groupBy(samples, ({ codeHash }) => codeHash)].map(([codeHash, parts]) => ({
    ...parts.find(({ name }) => name !== undefined),
    codeHash,
    calls: parts.flatMap(({ calls }) => calls),
  }));
  return sortedByKey(groupBy(contracts, ({ name }) => name ?? 'unknown')).flatMap(([name, codes]) =>
    codes.map(({ name: known, codeHash, codeSize, calls }) => ({
      contract: known && codes.length === 1 ? name : `${name} ${codeHash.slice(0, 10)}`,
      codeSize,
      messages: sortedByKey(groupBy(calls, ({ message }) => message)).map(([message, own]) => {
        const times = own.map(({ refTime }) => BigInt(refTime));
        const mean = times.reduce((sum, time) => sum + time, 0n) / BigInt(times.length);
        return { message, count: times.length, mean, refTime: spreadOf(times) };
      }),
    })),
  );
}
