// The examples of docs/reference/sdk.md as programs, each with what its comments say that it prints.

import { codeBlocks } from '../markdown';

const blocks = codeBlocks('docs/reference/sdk.md');
const named = (name: string) => blocks.find(({ info }) => info === name)!.code;

export const DOCS_SCENARIO = named('wallet.yaml');

function program(code: string, { bundler, chain }) {
  return {
    code: code.replace('http://127.0.0.1:3000', bundler).replace('ws://127.0.0.1:9944', chain),
    printed: [...code.matchAll(/\); \/\/ (.*)$/gm)].map(([, line]) => line),
  };
}

export const example = (name: 'first.mjs' | 'page.js', up) => program(named(name), up);

/** The first example, and before its last line all those that go on from it. */
export function wholePage(up) {
  const later = blocks.filter(({ language, info }) => language === 'js' && !info);
  const rest = later.map(({ code }) => code).join('\n');
  return program(
    named('first.mjs').replace('client.close();', () => `${rest}\nclient.close();`),
    up,
  );
}
