import { backendOptionsOf, checkBackendOptions, parseFork } from './options';

const HASH = `0x${'ab'.repeat(32)}`;

test.each([
  ['ws://node:9944', { url: 'ws://node:9944' }],
  ['ws://node:9944@0', { url: 'ws://node:9944', block: 0 }],
  [`wss://node/path@${HASH}`, { url: 'wss://node/path', block: HASH }],
  ['wss://user:secret@node.example', { url: 'wss://user:secret@node.example' }],
  ['wss://user:secret@node.example@12', { url: 'wss://user:secret@node.example', block: 12 }],
])('reads the fork %s', (fork, expected) => {
  expect(parseFork(fork)).toEqual(expected);
});

test.each([
  'http://node',
  'node:9944',
  'ws://node:9944@latest',
  'ws://node.example@latest',
  'ws://node:9944@0x12',
  'ws://node:9944@1.5',
  'ws://node:9944@-1',
  'ws://node:9944@',
  'ws://node/@x',
])('refuses the fork %s', (fork) => {
  expect(() => parseFork(fork)).toThrow('Cannot fork');
});

test.each([
  [{ backend: 'doker' }, 'Unknown backend "doker"'],
  [{ backend: 'http://node' }, 'Unknown backend'],
  [{ image: 'x' }, '--image does not apply to the embedded backend'],
  [{ backend: 'ws://node', fork: 'ws://node' }, '--fork does not apply to the remote backend'],
  [{ fork: 'ws://node', runtime: 'x' }, '--fork and --runtime cannot be used together'],
  [{ backend: 'binary', startTimeout: NaN }, '--start-timeout is NaN'],
])('refuses %j', (options, message) => {
  expect(() => checkBackendOptions(options)).toThrow(message);
});

test('takes only its own flags, each once', () => {
  expect(backendOptionsOf({ backend: 'docker', nodeBinary: 'n', grep: 'x' })).toEqual({
    backend: 'docker',
    nodeBinary: 'n',
  });
  expect(() => backendOptionsOf({ backend: ['a', 'b'] })).toThrow('more than once');
});
