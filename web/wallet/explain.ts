import {
  BUNDLER_CODES,
  ContractError,
  DevnetError,
  messageOf,
  OutcomeUnknownError,
  printable,
  printValue,
  refusalData,
  RejectedError,
  RPC_CODES,
  RpcError,
  UnreachableError,
  type AaCode,
} from '../../harness/client';

/** An error for people: what happened, what to do, and the technical cause. */
export interface Explanation {
  what: string;
  next?: string | undefined;
  detail?: string | undefined;
}

type Words = [what: string, next: string];

const OTHER_PAYER = 'Nothing was charged. Choose another way to pay.';
const OUT_OF_DATE: Words = [
  'The account has changed since this was prepared',
  'Nothing was charged. Try again.',
];

const REFUSALS: Partial<Record<AaCode, Words>> = {
  AA10: OUT_OF_DATE,
  AA21: [
    'The account cannot pay the fee',
    'Nothing was charged. Get test funds, or let the sponsor pay.',
  ],
  AA22: ['The key is not valid at this time', 'Sign with an owner, or add a new session key.'],
  AA23: [
    'The account refused the operation',
    'A session key works only within its limits. Sign with an owner instead.',
  ],
  AA24: [
    'The account did not accept the signature',
    'That passkey or key is not one of its owners. Nothing was charged. Try again with another.',
  ],
  AA25: OUT_OF_DATE,
  AA31: ['The paymaster has run out of funds', OTHER_PAYER],
  AA32: ["The paymaster's approval has expired", 'Nothing was charged. Try again.'],
  AA33: ['The paymaster declined to pay', OTHER_PAYER],
  AA34: ['The paymaster did not accept its approval', OTHER_PAYER],
};

function explainRpc(error: RpcError | RejectedError): Explanation {
  const { aaCode, hint } = error instanceof RpcError ? (refusalData(error) ?? {}) : error.data;
  const detail = printable(error.message);
  const [what, next] = (aaCode && REFUSALS[aaCode]) ?? [];
  if (what) return { what, next, detail };
  if (error.code === RPC_CODES.methodNotFound && detail.includes('debug_bundler_')) {
    return {
      what: "The bundler's debug methods are off",
      next: 'Start the devnet with --bundler-debug to use this.',
    };
  }
  const refusals: number[] = Object.values(BUNDLER_CODES);
  const isRefusal = refusals.includes(error.code) && error.code !== BUNDLER_CODES.invalidFields;
  const advice = typeof hint === 'string' ? printable(hint) : undefined;
  if (!isRefusal) return { what: detail, next: advice };
  return { what: 'The bundler refused the operation', next: advice, detail };
}

/** For an error that ended the wait for an operation, and is no verdict on it. */
export function explainUnknownOutcome(error: unknown): Explanation {
  const next =
    error instanceof OutcomeUnknownError
      ? 'It cannot take effect any more. Check your balances before you send it again.'
      : 'It still may. Check the history and your balances before you send it again.';
  const detail = printable(messageOf(error));
  return { what: 'It is not known whether it took effect', next, detail };
}

export function explain(error: unknown): Explanation {
  if (error instanceof RpcError || error instanceof RejectedError) return explainRpc(error);
  if (error instanceof ContractError && error.error !== undefined) {
    return {
      what: printable(`The contract answered ${printValue(error.error)}`),
      next: error.hint,
    };
  }
  if (error instanceof OutcomeUnknownError) return explainUnknownOutcome(error);
  const message = printable(messageOf(error));
  if (error instanceof UnreachableError) {
    const next = 'Check that aa-devnet up is still running, and try again.';
    return { what: `Cannot reach ${error.server}`, next };
  }
  if (error instanceof DevnetError) return { what: message, next: error.hint };
  return { what: 'Something went wrong', next: 'Try again, or reload the page.', detail: message };
}
