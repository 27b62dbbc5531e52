import { allowListPaymaster } from './allow-list';
import { blsAccount, blsAggregator } from './bls';
import { doubleAccount, doubleAggregator, doubleFactory, doublePaymaster } from './double';
import { failingPostOpPaymaster } from './failing-post-op';
import {
  modularAccount,
  multisigAccount,
  passkeyAccount,
  recoveryAccount,
  sessionAccount,
} from './modular';
import { simpleAccount } from './simple';
import { tokenPaymaster } from './token';
import { verifyingPaymaster } from './verifying';

export const ACCOUNT_KINDS = {
  simple: simpleAccount,
  multisig: multisigAccount,
  recovery: recoveryAccount,
  session: sessionAccount,
  passkey: passkeyAccount,
  modular: modularAccount,
  bls: blsAccount,
  xcm: { ...simpleAccount, fixture: 'xcm_account' },
  double: doubleAccount,
};

export const PAYMASTER_KINDS = {
  verifying: verifyingPaymaster,
  token: tokenPaymaster,
  allowList: allowListPaymaster,
  failingPostOp: failingPostOpPaymaster,
  double: doublePaymaster,
};

/** Besides these, the name of an account kind stands for the shipped factory of such accounts. */
export const FACTORY_KINDS = { double: doubleFactory };

export const AGGREGATOR_KINDS = { bls: blsAggregator, double: doubleAggregator };
