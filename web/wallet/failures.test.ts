import { at, directoryOf, savedWith } from '../../test/console/directory';
import { describeFailure } from './failures';

test.each([
  [
    'Execution failed in call 0: it panicked: overflow (src/lib.rs:4)',
    'the contract panicked: overflow (src/lib.rs:4)',
  ],
  ['calls[0] (counter.add) ran out of weight', 'the contract ran out of weight'],
  [undefined, 'the contract panicked'],
])('a trap is read from the words of the bundler or the SDK: %s', (message, words) => {
  const batch = { sender: at('mine'), calls: [] };
  expect(
    describeFailure({ kind: 'Trapped', message }, batch, directoryOf(savedWith({}))),
  ).toContain(words);
});
