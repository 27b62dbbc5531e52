import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Plugin } from 'vite';

const PACKAGE = /^\0?(.*\/node_modules\/((?:@[^/]+\/)?[^/]+))\//;

/** Writes licenses.txt: the page carries copies of libraries, whose licences must go with them. */
export function notices(): Plugin {
  let root = '';
  return {
    name: 'notices',
    configResolved: (config) => void (root = config.root),
    generateBundle(_options, bundle) {
      const sources = Object.values(bundle).flatMap((file) =>
        file.type === 'chunk' ? file.moduleIds : file.originalFileNames,
      );
      const folders = new Map<string, string>();
      for (const source of sources) {
        const [, folder, name] = PACKAGE.exec(source) ?? [];
        if (folder && name) folders.set(name, resolve(root, folder));
      }
      const texts = [...folders].sort().map(([name, folder]) => {
        const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
        const manifest = readFileSync(join(folder, 'package.json'), 'utf8');
        const { license } = JSON.parse(manifest) as { license?: string };
        return `${name}\n\n${file ? readFileSync(join(folder, file), 'utf8') : license}`;
      });
      this.emitFile({ type: 'asset', fileName: 'licenses.txt', source: texts.join('\n\n---\n\n') });
    },
  };
}
