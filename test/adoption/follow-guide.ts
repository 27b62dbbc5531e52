// Does what a guide tells its reader to do, one code block after another.

import { spawnCli, type Project, type RunningCli } from '../cli/helpers';
import { codeBlocks, linesNotIn } from '../markdown';
import { shell } from './package';

const FREE_PORTS = ['--port', '0', '--bundler-port', '0', '--console-port', '0'];

/**
 * A block marked `file=PATH` is saved, and a `text` block must be in the last output. A `sh` block
 * is run: it exits with 1 if it is marked `fails`, and an `up` that is marked `background` keeps
 * running on free ports. `edit` applies a `rust` block.
 */
export async function followGuide(page: string, project: Project, edit?: (code: string) => void) {
  let devnet: RunningCli | undefined;
  let urls = { bundler: '', chain: '' };
  let output = '';
  try {
    for (const { language, info, line, ...block } of codeBlocks(page)) {
      const code = block.code
        .replaceAll('http://127.0.0.1:3000', urls.bundler)
        .replaceAll('ws://127.0.0.1:9944', urls.chain);
      const file = /file=(\S+)/.exec(info)?.[1];
      if (file) {
        project.write({ [file]: code });
      } else if (info === 'background') {
        const args = code.trim().replace('npx --no-install aa-devnet ', '').split(' ');
        devnet = spawnCli([...args, '--json', ...FREE_PORTS], project);
        urls = JSON.parse(await devnet.waitFor('\n'));
      } else if (language === 'sh') {
        const result = await shell(code, project.cwd);
        output = result.output;
        if (result.code !== (info === 'fails' ? 1 : 0))
          throw new Error(`${page}:${line} exited with ${result.code}:\n${output}`);
      } else if (language === 'text') {
        expect({ missing: linesNotIn(output, code), output }).toEqual({ missing: [], output });
      } else if (language === 'rust') {
        edit!(code);
      }
    }
  } finally {
    devnet?.interrupt();
    await devnet?.done;
  }
}
