// V8 optimises hot code on other threads. The tests keep every core busy, and most end before that
// work pays off, so they wait for code to be ten times as hot. Later versions have other flags.

const process = require('node:process');
const { setFlagsFromString } = require('node:v8');

if (process.versions.node.startsWith('20.')) {
  setFlagsFromString('--interrupt-budget=1500000');
  setFlagsFromString('--wasm-tiering-budget=20000000');
}
