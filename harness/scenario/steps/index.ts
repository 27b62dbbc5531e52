import { advanceStep } from './advance';
import { bundleStep } from './bundle';
import { callStep, queryStep } from './call';
import { checkStep } from './check';
import { attachStep, deployStep } from './deploy';
import { downwardStep } from './downward';
import { fuzzStep } from './fuzz';
import { mockStep } from './mock';
import { opStep } from './op';
import { setStep } from './set';
import { signStep } from './sign';
import { restoreStep, snapshotStep } from './snapshot';
import type { StepType } from './step';
import { transferStep, txStep } from './tx';

export const STEP_TYPES: readonly StepType[] = [
  callStep,
  queryStep,
  transferStep,
  txStep,
  opStep,
  signStep,
  bundleStep,
  advanceStep,
  snapshotStep,
  restoreStep,
  setStep,
  checkStep,
  fuzzStep,
  deployStep,
  attachStep,
  mockStep,
  downwardStep,
];
