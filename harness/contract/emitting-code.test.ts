import { emittingCode } from './emitting-code';

const event = (name: string, fields = {}) => ({
  pallet: 'Contracts',
  name,
  fields: { contract: 'proxy', ...fields },
  topics: [],
  extrinsic: 1,
});

test('under a delegate call, the borrowed code comes first', () => {
  const events = [
    event('ContractEmitted'),
    event('Called', { contract: 'other' }),
    event('DelegateCalled', { code_hash: '0x02' }),
    event('ContractEmitted'),
    event('Called'),
  ];
  const at = (index: number) =>
    emittingCode(events, { index, contract: 'proxy', resident: '0x01' });
  expect(at(0)).toEqual(['0x02', '0x01']);
  expect(at(3)).toEqual(['0x01', '0x02']);
});
