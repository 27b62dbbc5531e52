import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli } from '../cli/helpers';
import { click, cwd, page } from './user';

/** Saves the operation on show as a scenario, plays that, and gives its text. */
export async function saveAndPlay(): Promise<string> {
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    click('Save as a scenario'),
  ]);
  const file = join(cwd, 'saved.yaml');
  await download.saveAs(file);
  const { code, stdout, stderr } = await cli(['run', 'saved.yaml'], { cwd });
  if (code !== 0) throw new Error(`The saved scenario does not pass:\n${stdout}${stderr}`);
  return readFileSync(file, 'utf8');
}
