import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from '../../test/scenario/files';
import { describeRust, findRust } from './rust';

/** Stands in for rustup's proxies: `rustc` is the chosen toolchain, or else the default one. */
function findWith(defaultVersion: string, installed: string[]) {
  const folder = folderWith({
    'lib/rustlib/src/rust/library/Cargo.toml': '',
    rustup: `#!/bin/sh\nprintf '%s\\n' ${installed.map((name) => `'${name}'`).join(' ')}`,
    rustc: `#!/bin/sh
      version=\${RUSTUP_TOOLCHAIN:+1.85.1}
      [ "$1" = -vV ] && echo "release: \${version:-${defaultVersion}}" || pwd`,
  });
  for (const tool of ['rustup', 'rustc']) chmodSync(join(folder, tool), 0o755);
  jest.replaceProperty(process, 'env', { PATH: folder });
  return findRust(folder);
}

afterEach(() => jest.restoreAllMocks());

test("the folder's own compiler is used when it is the right one", async () => {
  expect(await findWith('1.85.0', ['1.85-linux'])).toMatchObject({ version: '1.85.0' });
});

test.each(['1.85-linux', '1.85.1-linux'])(
  'rustup is asked for %s when its default is another',
  async (name) => {
    expect(await findWith('1.95.0', ['stable-linux (default)', '1.850-linux', name])).toMatchObject(
      {
        version: '1.85.1',
        env: { RUSTUP_TOOLCHAIN: name },
      },
    );
  },
);

test('without the right one, the one found is named', async () => {
  await expect(findWith('1.95.0', ['stable-linux (default)', '1.8-linux'])).rejects.toThrow(
    'Building needs Rust 1.85, found 1.95.0',
  );
});

test('its description says which was found and which is needed', async () => {
  expect(describeRust(await findWith('1.85.0', []))).toMatch(
    /^Rust 1\.85\.0 at .*; building needs 1\.85$/,
  );
});
