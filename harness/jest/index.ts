// `aa-devnet/jest`. Importing it adds the matchers to `expect`.

import { expect } from '@jest/globals';
import { matchers, type DevnetMatchers } from './matchers';

export type { DevnetMatchers };
export { testScenarios, type TestScenariosOptions } from './test-scenarios';
export { useDevnet, type UseDevnetOptions } from './use-devnet';

expect.extend(matchers);

/* eslint-disable @typescript-eslint/no-empty-object-type, @typescript-eslint/no-namespace,
   @typescript-eslint/no-unused-vars -- jest's types are extended by merging these declarations */
declare module 'expect' {
  interface Matchers<R extends void | Promise<void>, T = unknown> extends DevnetMatchers {}
}

declare global {
  namespace jest {
    interface Matchers<R, T = {}> extends DevnetMatchers {}
  }
}
