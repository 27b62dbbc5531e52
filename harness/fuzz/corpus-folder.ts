// Keeps a search's sequences between runs, a file for each, so that jobs and shards can share a folder.

import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { threadId } from 'node:worker_threads';
import * as z from 'zod';
import { fromHex, fromText, toHex } from '../base/bytes';
import { blake2_128 } from '../base/hash';
import { prepareFolder } from '../base/output-file';
import { writeFailure } from '../base/write-failure';
import { tryDecode } from '../scale/decode';
import { encode } from '../scale/encode';
import type { Type, Value } from '../scale/types';
import type { Action, Target } from './plan';
import { type ActionRunner, IDLE, type PlayedAction, sequenceOf } from './search/action-runner';
import { isIn } from './values/slots';

const VERSION = 1;
/** Once a folder has this many files, nothing more is written to it. */
const MAX_FILES = 5000;

const stored = z.object({
  version: z.literal(VERSION),
  actions: z.array(
    z.object({
      target: z.string(),
      /** SCALE-encoded. */
      values: z.string().regex(/^0x([0-9a-f]{2})*$/),
      /** `source` is the index of an earlier action. */
      links: z.array(
        z.object({ path: z.array(z.string().or(z.number())), source: z.number(), key: z.string() }),
      ),
    }),
  ),
});

const digest = (text: string): string => toHex(blake2_128(fromText(text))).slice(2, 18);

export class CorpusFolder {
  readonly #folder: string;
  readonly #known = new Set<string>();

  /** Searches of the same contracts share a folder, whatever else differs. */
  constructor(
    root: string,
    private readonly runner: ActionRunner,
  ) {
    const contracts = runner.plan.targets.map(
      ({ name }) => /^[\w-]+(?=\.)/.exec(name)?.[0] ?? 'actions',
    );
    this.#folder = join(root, [...new Set(contracts)].sort().join('+').slice(0, 100));
    prepareFolder(this.#folder);
  }

  add(played: PlayedAction): void {
    const sequence = sequenceOf(played).map(({ action }) => action);
    const actions = sequence.map(({ target, values, links }) => ({
      target: target.name,
      values: toHex(encode(this.#typeOf(target), values)),
      links: links
        .map((link) => ({ ...link, source: sequence.findIndex(({ id }) => id === link.source) }))
        .filter(({ source }) => source >= 0),
    }));
    const text = `${JSON.stringify({ version: VERSION, actions })}\n`;
    const name = `${digest(text)}.json`;
    if (this.#known.has(name) || this.#known.size >= MAX_FILES) return;
    this.#known.add(name);
    const file = join(this.#folder, name);
    const draft = `${file}.${process.pid}-${threadId}.tmp`;
    try {
      // Not `replaceFile`: a sequence that a power cut loses is not worth waiting for the disk.
      mkdirSync(this.#folder, { recursive: true });
      writeFileSync(draft, text);
      renameSync(draft, file);
    } catch (error) {
      throw writeFailure(file, error);
    }
  }

  /** The sequences that have appeared since the last call, without the actions that no longer fit. */
  *readNew(newId: () => number): Generator<Action[]> {
    prepareFolder(this.#folder);
    for (const name of readdirSync(this.#folder).sort()) {
      if (!name.endsWith('.json') || this.#known.has(name)) continue;
      this.#known.add(name);
      const actions = this.#read(name);
      const ids = actions.map(newId);
      yield actions.flatMap(({ target: wanted, values: hex, links }, index) => {
        const target = [...this.runner.plan.targets, IDLE].find((each) => each.name === wanted);
        const values = target && this.#valuesOf(target, hex);
        if (!target || !values) return [];
        const own = links.map((link) => ({ ...link, source: ids[link.source] ?? -1 }));
        return { id: ids[index] ?? -1, target, values, links: own };
      });
    }
  }

  /** A file that is damaged, or of another version, holds nothing for us. It is left as it is. */
  #read(name: string): z.output<typeof stored>['actions'] {
    try {
      return stored.parse(JSON.parse(readFileSync(join(this.#folder, name), 'utf8'))).actions;
    } catch {
      return [];
    }
  }

  #valuesOf(target: Target, hex: string): Value[] | undefined {
    const values = tryDecode(this.#typeOf(target), fromHex(hex)) as Value[] | undefined;
    const parameters = this.runner.parametersOf(target);
    return values &&
      parameters.every(({ range }, at) => !range || isIn(values[at] as bigint, range))
      ? values
      : undefined;
  }

  #typeOf(target: Target): Type {
    return {
      kind: 'fields',
      fields: this.runner.parametersOf(target).map(({ type }) => ({ type })),
    };
  }
}
