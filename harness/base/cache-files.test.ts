import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { folderWith } from '../../test/scenario/files';
import { cacheFile, CacheSlot } from './cache-files';

const { env } = process;
beforeAll(() => void (process.env = { ...env, XDG_CACHE_HOME: folderWith({ 'a-file': '' }) }));
afterAll(() => void (process.env = env));

const content = Buffer.from(Array.from({ length: 9000 }, (_, at) => (at % 250) + 1));

test('a slot gives back what was made from the same thing', () => {
  new CacheSlot('slot', 'one').write(content);
  expect(new CacheSlot('slot', 'one').read()?.equals(content)).toBe(true);
  expect(new CacheSlot('slot', 'other').read()).toBeUndefined();
});

test('a file with any byte changed, a block of zeros, or another length is a miss', () => {
  const [slot, file] = [new CacheSlot('damaged', 'mark'), cacheFile('start-up', 'damaged')];
  slot.write(content);
  const whole = readFileSync(file);
  const place = fc.oneof(fc.nat(40), fc.nat(whole.length - 1));
  const damaged = fc.oneof(
    place.map((at) => whole.map((byte, index) => (index === at ? byte ^ 1 : byte))),
    place.map((at) => Buffer.from(whole).fill(0, at, Math.min(at + 4096, whole.length))),
    place.map((at) => whole.subarray(0, at)),
    fc.constant(Buffer.concat([whole, Buffer.of(0)])),
  );
  const isMiss = fc.property(damaged, (bytes) => {
    writeFileSync(file, bytes);
    return slot.read() === undefined;
  });
  fc.assert(isMiss, { seed: 1 });
});

test('a cache that cannot be written is a miss', () => {
  process.env.XDG_CACHE_HOME += '/a-file';
  const slot = new CacheSlot('slot', 'one');
  slot.write(content);
  expect(slot.read()).toBeUndefined();
});
