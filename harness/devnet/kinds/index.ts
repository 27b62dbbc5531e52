import { doubleAccount, doubleAggregator, doubleFactory, doublePaymaster } from './double';
import { failingPostOpPaymaster } from './failing-post-op';
import { simpleAccount } from './simple';
import { verifyingPaymaster } from './verifying';

export const ACCOUNT_KINDS = {
  simple: simpleAccount,
  double: doubleAccount,
};

export const PAYMASTER_KINDS = {
  verifying: verifyingPaymaster,
  failingPostOp: failingPostOpPaymaster,
  double: doublePaymaster,
};

/** Besides these, the name of an account kind stands for the shipped factory of such accounts. */
export const FACTORY_KINDS = { double: doubleFactory };

export const AGGREGATOR_KINDS = { double: doubleAggregator };
