import { join } from 'node:path';
import { loadSuite } from '../../harness/scenario';
import { vet } from '../../harness/vet/vet';

test('it finds nothing in the shipped contracts, and no check is left unconfirmed', async () => {
  const { findings, failures, checks } = await vet(loadSuite([join(__dirname, 'shipped.yaml')]));
  expect([findings, failures]).toEqual([[], []]);
  expect(new Set(checks.flatMap(({ reason }) => reason ?? []))).toEqual(
    new Set([
      'its data holds no signature',
      'it returns no validity window, and its signer takes no validAfter or validUntil',
    ]),
  );
}, 900_000);
