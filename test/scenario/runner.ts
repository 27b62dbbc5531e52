import { join } from 'node:path';
import { loadSuite, openRunner, type RunOptions } from '../../harness/scenario';
import { folderWith } from './files';

/** A warm runner for the tests of one file. */
export function useRunner(options: RunOptions = {}) {
  const runner = openRunner(options);
  afterAll(() => runner.close());
  const load = (text: string, others: Record<string, string | Uint8Array> = {}) =>
    loadSuite([join(folderWith({ 'scenario.yaml': text, ...others }), 'scenario.yaml')]);
  const play = (...files: Parameters<typeof load>) => runner.runOne(load(...files)[0]!);
  const expectPass = async (...files: Parameters<typeof load>) => {
    const result = await play(...files);
    expect(result.failure ?? result.status).toBe('passed');
    return result;
  };
  return { runner, load, play, expectPass };
}

export const SET_UP = `
contracts:
  token: { fixture: psp22_token, args: [1000] }
  counter: { fixture: counter }
accounts:
  wallet: { kind: simple, owner: bob, deposit: 5 UNIT }
`;
