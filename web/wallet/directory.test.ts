import { at, directoryOf, savedWith } from '../../test/console/directory';

test('an account keeps a name that differs from another only in case', () => {
  const accounts = ['Dave', 'dave'].map((name, index) => ({ name, address: at(`own${index}`) }));
  const directory = directoryOf(savedWith({ accounts }));
  const found = ['Dave', 'dave', 'dave 2', 'DAVE', 'EVE'].map((name) => directory.resolve(name));
  expect(found).toEqual([at('own0'), at('dave'), at('own1'), undefined, at('eve')]);
});
