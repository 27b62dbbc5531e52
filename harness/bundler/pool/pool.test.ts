import fc from 'fast-check';
import { requiredPrefund } from '../../protocol/cost';
import { packNonce, userOperation } from '../../protocol/operation';
import { NOT_VALIDATED } from '../validation/result';
import { Pool } from './pool';

const ADDRESSES = ['a', 'b', 'c'];
const address = fc.constantFrom(...ADDRESSES);
const operation = fc
  .record({
    sender: address,
    factory: fc.option(address, { nil: undefined, freq: 2 }),
    paymaster: fc.option(address, { nil: undefined, freq: 2 }),
    nonce: fc
      .tuple(fc.bigInt(0n, 1n), fc.bigInt(0n, 2n))
      .map((components) => packNonce(...components)),
    maxFeePerGas: fc.bigInt(1n, 9n),
  })
  .map(userOperation);

test('the indices agree with the entries, and no operation is its own ancestor', () => {
  fc.assert(
    fc.property(fc.array(operation, { maxLength: 40, size: 'max' }), (ops) => {
      const pool = new Pool();
      for (const [index, op] of ops.entries()) {
        const rival = pool.withNonce(op.sender, op.nonce);
        if (rival) pool.remove(rival.hash);
        else pool.add({ hash: `0x${index}`, op, validation: NOT_VALIDATED });
      }
      const entries = pool.entries();
      const hashesOf = (fits) =>
        new Set(entries.filter(({ op }) => fits(op)).map(({ hash }) => hash));
      for (const each of ADDRESSES) {
        const serves = (op) => op.factory === each || op.paymaster === each;
        expect(pool.sentBy(each)).toEqual(hashesOf((op) => op.sender === each));
        expect(pool.servedBy(each)).toEqual(hashesOf(serves));
        expect(pool.naming(each)).toEqual(hashesOf((op) => op.sender === each || serves(op)));
        const sponsored = entries.filter(({ op }) => op.paymaster === each);
        expect(pool.prefundOf(each)).toBe(
          sponsored.reduce((sum, { op }) => sum + requiredPrefund(op), 0n),
        );
      }
      for (const entry of entries) expect(pool.ancestorsOf(entry.op)).not.toContain(entry);
    }),
    { seed: 7 },
  );
});
