import {
  devKey,
  InputError,
  OutcomeUnknownError,
  RejectedError,
  transfer,
} from '../../harness/client';
import { storageWith } from '../../test/console/storage';
import { Sends } from './sends';

const about = {
  account: devKey('bob').address,
  title: 'Review',
  calls: [transfer(devKey('dave'), 1n)],
};

const signed = (wait) => ({ hash: '0x01', toJSON: () => ({ hash: '0x01' }), wait: jest.fn(wait) });

function sendsOn(storage, resume = jest.fn()) {
  return new Sends({
    storage,
    client: { resume, bundler: { status: async () => ({ status: 'unknown' }) } },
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
    { stage: 'forgotten', problem: { detail: expect.stringContaining('another chain') } },
  ]);
});

test('what is damaged, or of another version, is left as it is', () => {
  const items = { 'send 0x01': '{', 'send 0x02': '{"version":2}' };
  const storage = storageWith(items);
  expect([sendsOn(storage).get(), Object.fromEntries(storage.items)]).toEqual([[], items]);
});

test("only the bundler's refusal counts as one, and any other error leaves the outcome open", async () => {
  const endAfter = (error) =>
    sendsOn(storageWith()).add(
      signed(() => Promise.reject(error)),
      about,
    );
  const refusal = new RejectedError(
    { code: -32500, message: 'No', data: {} },
    { preVerificationGas: 0n },
  );
  expect(await endAfter(refusal)).toMatchObject({ stage: 'refused' });
  expect(await endAfter(new TypeError('Bad receipt'))).toMatchObject({
    stage: 'forgotten',
    problem: { what: 'It is not known whether it took effect', detail: 'Bad receipt' },
  });
});
