import { anyCase } from '../../options/any-case';
import { amount, mapping, uint } from '../../options/options';

export const limitsOption = anyCase(
  mapping({
    refTime: uint(64).describe('Picoseconds of execution'),
    proofSize: uint(64).describe('Bytes of storage proof'),
    storageDeposit: amount.describe('The most that may be held for new storage'),
  }).partial(),
  { storageDepositLimit: 'storageDeposit', deposit: 'storageDeposit' },
);
