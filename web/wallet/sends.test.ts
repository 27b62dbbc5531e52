import { devKey, InputError, OutcomeUnknownError, transfer } from '../../harness/client';
import { Sends } from './sends';

const about = {
  account: devKey('bob').address,
  title: 'Review',
  calls: [transfer(devKey('dave'), 1n)],
};

function storageWith(items = new Map()) {
  return {
    items,
    get length() {
      return items.size;
    },
    key: (at) => [...items.keys()][at],
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, text) => void items.set(key, text),
    removeItem: (key) => items.delete(key),
  };
}

const signed = (wait) => ({ hash: '0x01', toJSON: () => ({ hash: '0x01' }), wait: jest.fn(wait) });

function sendsOn(storage, resume = jest.fn()) {
  return new Sends({
    storage,
    client: { resume },
    prefix: 'send ',
    exclusively: (_, work) => work(),
  });
}

test('one that cannot be saved is not sent', () => {
  const setItem = () => {
    throw new Error('Quota exceeded');
  };
  const operation = signed(async () => undefined);
  expect(() => sendsOn({ ...storageWith(), setItem }).add(operation, about)).toThrow(
    'would not save',
  );
  expect(operation.wait).not.toHaveBeenCalled();
});

test('one whose outcome nobody knows is reported as that, and no later page sends it', async () => {
  const storage = storageWith();
  const operation = signed(async () => {
    throw new OutcomeUnknownError(operation, 'forgotten', 'its nonce has been used');
  });
  const problem = { what: 'It is not known whether it took effect' };
  expect(await sendsOn(storage).add(operation, about)).toMatchObject({
    stage: 'forgotten',
    problem,
  });
  const resume = jest.fn();
  expect(sendsOn(storage, resume).get()).toMatchObject([{ stage: 'forgotten', problem }]);
  expect(resume).not.toHaveBeenCalled();
});

test('one that was signed for another chain ends, and says so', () => {
  const storage = storageWith();
  void sendsOn(storage).add(
    signed(() => new Promise(() => undefined)),
    about,
  );
  const resume = jest.fn(() => {
    throw new InputError('The operation was signed for another chain');
  });
  expect(sendsOn(storage, resume).get()).toMatchObject([
    { stage: 'refused', problem: { what: expect.stringContaining('another chain') } },
  ]);
});

test('what is damaged, or of another version, is left as it is', () => {
  const items = new Map([
    ['send 0x01', '{'],
    ['send 0x02', '{"version":2}'],
  ]);
  const storage = storageWith(new Map(items));
  expect([sendsOn(storage).get(), storage.items]).toEqual([[], items]);
});
