// The modular account's errors, in words. Each follows "because".

const ERRORS: Record<string, string> = {
  Unauthorized: 'only the account itself may do that',
  InvalidThreshold: 'the number that must agree would be zero, or more than can sign',
  Duplicate: 'that owner, guardian, session key or approval is there already',
  InvalidPasskey: 'that is no valid passkey',
  InvalidKey: 'nobody could sign with that key',
  InvalidWindow: 'the session would end before it starts',
  InvalidPermission:
    'a session key may not call the account itself or act on its stake, since no limit could bound that',
  ZeroDelay: 'without a delay the owners could not cancel a recovery',
  ZeroPeriod: 'limits cannot renew all the time',
  SelfGuardian: 'an account cannot be its own guardian',
  NotGuardian: 'the sender is not one of its guardians',
  NotReady: 'no recovery has both its approvals and its delay behind it',
  'NotFound remove_owner': 'that key is not an owner',
  'NotFound remove_session': 'that session key is not there, or has been revoked already',
  'NotFound cancel_recovery': 'no recovery is under way',
  NotFound: 'there is no approval to withdraw',
  'TooLarge add_owner': 'an account has at most 16 owners, and a passkey an id of 256 bytes',
  'TooLarge set_guardians': 'an account has at most 10 guardians',
  'TooLarge approve_recovery': 'that is more owners than a recovery can propose',
  TooLarge: 'an account has at most 10 session keys, each with 16 permissions and 4 paymasters',
};

/** `message` is the name of the one that answered so. */
export function describeAccountError(error: unknown, message = ''): string | undefined {
  const key = [`${String(error)} ${message}`, String(error)].find((it) =>
    Object.hasOwn(ERRORS, it),
  );
  return key && ERRORS[key];
}
