import type { Hex } from '../base/bytes';
import type { Bundle } from '../contract/bundle';
import { fixtureNames, loadFixture } from '../contract/bundle-file';

/** The shipped contract with this code, if there is one. */
export function findFixture(codeHash: Hex): Bundle | undefined {
  const name = fixtureNames().find((each) => loadFixture(each).codeHash === codeHash);
  return name === undefined ? undefined : loadFixture(name);
}
