import { failingPostOpPaymaster } from './failing-post-op';
import { simpleAccount } from './simple';
import { verifyingPaymaster } from './verifying';

export const ACCOUNT_KINDS = {
  simple: simpleAccount,
};

export const PAYMASTER_KINDS = {
  verifying: verifyingPaymaster,
  failingPostOp: failingPostOpPaymaster,
};

/** Besides these, the name of an account kind stands for the shipped factory of such accounts. */
export const FACTORY_KINDS = {};

export const AGGREGATOR_KINDS = {};
