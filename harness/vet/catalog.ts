// The checks, with what every finding of each says besides what happened.

export type Role = 'account' | 'paymaster' | 'factory';

interface Check {
  readonly roles: readonly Role[];
  readonly why: string;
  readonly mend: string;
}

const ALL = ['account', 'paymaster', 'factory'] as const;
const VALIDATORS = ['account', 'paymaster'] as const;

export const CHECKS = {
  'entry-point-only': {
    roles: VALIDATORS,
    why: 'These messages trust their arguments, so whoever can call them can spend the funds or falsify the records of the contract.',
    mend: 'Refuse any other caller before anything else, as aa_kit::only_entry_point and aa_kit::account::execute do.',
  },
  'stranger-funds': {
    roles: ALL,
    why: 'Anyone can send any message, so anyone can do this to the funds.',
    mend: 'Check the caller in each of these messages. An account should obey only its own operations, and the others only their owner.',
  },
  'stranger-control': {
    roles: ALL,
    why: 'Whoever decides who may sign can take everything, or lock the owner out.',
    mend: 'Check the caller in every message that sets an owner, a signer, a guardian or a limit, and let an initialiser run only once.',
  },
  'stranger-code': {
    roles: ALL,
    why: 'New code can do anything with the funds and the storage.',
    mend: 'Check the caller before set_code_hash or terminate, as aa_kit::account::upgrade does.',
  },
  'signature-required': {
    roles: VALIDATORS,
    why: 'Anyone can make such an operation, and so spend what the contract has.',
    mend: 'Return Valid in only one place, after the signatures of enough distinct, stored keys have been verified. Trust no key or contract that the signature itself names, and no key of zeros.',
  },
  'signature-binding': {
    roles: VALIDATORS,
    why: 'Whoever sees a signature can use it for something that its signer never agreed to.',
    mend: 'An account should verify user_op_hash, and for a message its message_digest. A paymaster should sign the chain id, the EntryPoint, op.intent(), and its own address, limits, window and price.',
  },
  'signature-window': {
    roles: VALIDATORS,
    why: 'A signature that was meant for a short time can be used at any time.',
    mend: 'Put both ends of the window into what is signed, and return them with ValidationData::between.',
  },
  'signature-verdict': {
    roles: VALIDATORS,
    why: 'Bundlers estimate with a placeholder signature, which is impossible if validation returns an error for it.',
    mend: 'Return ValidationData::signed(false) for a wrong signature. Keep errors for data that cannot be read.',
  },
  'bundler-rules': {
    roles: ALL,
    why: 'Bundlers refuse such operations, so the contract works only for those who bundle their own.',
    mend: "Follow ERC-7562: return a validity window instead of reading the clock, touch only the sender's storage, or stake the contract.",
  },
  estimation: {
    roles: VALIDATORS,
    why: 'A wallet takes its limits from the estimate, so it cannot send this operation.',
    mend: "Check a wrong signature as fully as a right one, and then return BadSignature. The signer's placeholder signature must be well formed.",
  },
  'paymaster-drain': {
    roles: ['paymaster'],
    why: 'A sender who bundles its own operations is paid whatever they declare, so it can keep the deposit for itself.',
    mend: 'Take the whole max_cost, which includes fees and storage deposits, out of a total in validation. A cap on each operation is not enough, and nor is a budget for anyone who asks.',
  },
  'paymaster-post-op': {
    roles: ['paymaster'],
    why: 'A sender can make post_op fail at will, and the paymaster still pays the bundler.',
    mend: 'Charge or reserve max_cost in validation, and only give back the rest in post_op.',
  },
  'factory-address': {
    roles: ['factory'],
    why: 'Funds are sent to an account before it is deployed, and whoever deploys it first gets them.',
    mend: 'Pass everything that decides who controls the account to its constructor, or hash it into the salt.',
  },
} as const satisfies Record<string, Check>;

export type CheckName = keyof typeof CHECKS;

export function checksOf(role: Role): CheckName[] {
  return (Object.keys(CHECKS) as CheckName[]).filter((name) =>
    (CHECKS[name] as Check).roles.includes(role),
  );
}
