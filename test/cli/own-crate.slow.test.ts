// What only a crate that is compiled for the purpose can show.

import { faultyProject, SOURCE } from '../panic-sample/project';
import { testWith } from '../tools';
import { cli } from './helpers';

const QUEUE = `#![cfg_attr(not(feature = "std"), no_std, no_main)]

#[ink::contract]
mod faulty {
    use ink::storage::StorageVec;

    #[ink(storage)]
    pub struct Faulty {
        items: StorageVec<u64>,
    }

    impl Faulty {
        #[ink(constructor)]
        pub fn logged(first: u64) -> Self {
            let mut items = StorageVec::new();
            items.push(&first);
            Self { items }
        }

        #[ink(message)]
        pub fn push(&mut self, item: u64) {
            self.items.push(&item);
        }

        #[ink(message)]
        pub fn pop(&mut self) -> Option<u64> {
            self.items.pop()
        }
    }
}
`;

testWith(['Rust 1.85'], 'a StorageVec is read and set by field', async () => {
  const project = faultyProject(`
  - { call: faulty.push, args: [20] }
  - check: { storage: { faulty: { items: { len: 2, 0: 10, 1: { gt: 19 }, 2: null } } } }
  - set: { storage: { faulty: { items: { len: 3, 1: 21, 2: 30 } } } }
  - { call: faulty.pop, expect: { returns: 30 } }
  - { call: faulty.pop, expect: { returns: 21 } }
  - check: { storage: { faulty: { items: { len: 1, 0: 10, 1: null } } } }
  - check: { storage: { faulty: { items: { 0: 11 } } } }
`);
  project.write({ [SOURCE]: QUEUE });
  const { code, stdout } = await cli(['run'], project);
  // All but the last step hold.
  expect([code, stdout]).toEqual([1, expect.stringMatching(/items\[0\][^]*11[^]*10/)]);
  expect(stdout).toContain('own.yaml:14');
});

testWith(['Rust 1.85'], 'a crate can ask for overflow checks in its own metadata', async () => {
  const project = faultyProject('  - { call: faulty.add, args: [255], expect: { traps: true } }');
  const manifest = project.read('contracts/Cargo.toml');
  const runWith = (table: string) => {
    project.write({ 'contracts/Cargo.toml': manifest.replace('[profile.release]', table) });
    return cli(['run'], project);
  };
  expect((await runWith('[package.metadata.other]')).code).toBe(1);
  expect(await runWith('[package.metadata.aa-devnet]')).toMatchObject({
    code: 0,
    stderr: expect.not.stringContaining('warning: faulty'),
  });
});
