// One contract, `modular_account`, and five ways to set it up. Whatever its kind, an account's
// operations can add the rest.

import { isDeepStrictEqual } from 'node:util';
import type * as z from 'zod';
import type { Address } from '../../base/address';
import { InputError, type Path } from '../../base/errors';
import { describeInput } from '../../base/text';
import { countUpTo, duration, flag, listOf, mapping, text, within } from '../../options/options';
import type { Value } from '../../scale/types';
import { asVariant } from '../../scale/value';
import { credentialOf, credentialValue, type PasskeyOptions } from './credential-option';
import type { AccountKind, AccountSetup, KindContext } from './kind';
import { signerOf, signing } from './modular-signing';
import { needsPolicy, session, sessionTerms } from './session-option';

const DEFAULT_DELAY = 2 * 24 * 3_600_000;

/** The contract's own limits. Its constructor runs in the first operation: too late to tell a line. */
const MOST = { owners: 16, guardians: 10, sessions: 10 };
const MOST_HEAVY_SIGNERS = 13;

const owner = text.describe('The key that signs its operations; by default alice').optional();
const owners = listOf(text).describe('Keys: bob, ecdsa:bob, ed25519:bob or passkey:laptop');
const threshold = countUpTo(255);
const sessions = listOf(session).describe('Keys that may make some calls, for some time');
const relyingParty = {
  rpId: text.describe("The passkeys' relying party; by default localhost").optional(),
  requireVerification: flag.describe('Passkeys must verify the user; by default true').optional(),
};
const recovery = mapping({
  guardians: listOf(text).describe('The keys or accounts that can replace the owners'),
  threshold: threshold.describe('How many guardians it takes; by default a majority').optional(),
  delay: duration.describe('How long the owners have to cancel; by default 2d').optional(),
});

/** A name, and where the user wrote it. */
type Entry = readonly [name: string, path: Path];

interface Settings {
  owners: Entry[];
  threshold?: number | undefined;
  guardians?: unknown;
  sessions?: z.output<typeof sessions> | undefined;
  rpId?: string | undefined;
  requireVerification?: boolean | undefined;
  /** Names that `signers` may give without their prefix. */
  passkeys?: readonly string[];
}

const entriesOf = (key: string, names: readonly string[]): Entry[] =>
  names.map((name, index) => [name, [key, index]]);

const soleOwner = (name = 'alice'): Entry[] => [[name, ['owner']]];

const majorityOf = (members: readonly unknown[]): number => Math.floor(members.length / 2) + 1;

/** Resolves the members of a list, which must be distinct and not too many. */
function distinct<Member>(
  what: keyof typeof MOST,
  entries: readonly Entry[],
  resolve: (name: string) => Member,
): Member[] {
  const seen = new Set<string>();
  return entries.map(([name, path], index) => {
    if (index === MOST[what]) {
      const hint = `An account holds up to ${MOST[what]}.`;
      throw new InputError(`There are ${entries.length} ${what}`, { path, hint });
    }
    const member = within(path, () => resolve(name));
    if (seen.size === seen.add(JSON.stringify(member)).size) {
      const hint = `List each of the ${what} once.`;
      throw new InputError(`${describeInput(name)} is there already`, { path, hint });
    }
    return member;
  });
}

function checkThreshold(needed: number, count: number, what: string): void {
  if (count === 0) throw new InputError(`There are no ${what}`, { hint: 'Name at least one.' });
  if (needed >= 1 && needed <= count) return;
  throw new InputError(`A threshold of ${needed} does not fit the ${what}`, {
    path: ['threshold'],
    hint: `It goes from 1 to ${count}.`,
  });
}

function checkVerifiable(needed: number, members: readonly Value[]): void {
  const heavy = members.filter((it) => ['Passkey', 'Ed25519'].includes(asVariant(it).name)).length;
  if (needed - (members.length - heavy) <= MOST_HEAVY_SIGNERS) return;
  throw new InputError(`No bundler would verify the signatures of ${needed} of these owners`, {
    path: ['threshold'],
    hint: `At most ${MOST_HEAVY_SIGNERS} passkeys or ed25519 keys can sign one operation.`,
  });
}

function guardiansArgument(given: z.output<typeof recovery>, context: KindContext): unknown {
  const entries = entriesOf('guardians', given.guardians);
  const members = distinct('guardians', entries, (name) => context.address(name));
  const { threshold = majorityOf(members), delay = DEFAULT_DELAY } = given;
  checkThreshold(threshold, members.length, 'guardians');
  if (delay > 0) return { members, threshold, delay };
  throw new InputError('The delay is zero', {
    path: ['delay'],
    hint: 'The owners need time to cancel a recovery: write, say, 2d.',
  });
}

async function setUp(
  settings: Settings,
  context: KindContext,
): Promise<AccountSetup<z.output<typeof signing>>> {
  const { threshold = 1, guardians = null, sessions = [], passkeys = [] } = settings;
  const party: PasskeyOptions = {
    rpId: settings.rpId,
    requiresVerification: settings.requireVerification,
  };
  const valueOf = (name: string): Value => credentialValue(credentialOf(name, context, party));
  const members = distinct('owners', settings.owners, valueOf);
  checkThreshold(threshold, members.length, 'owners');
  checkVerifiable(threshold, members);

  const keyEntries = sessions.map(({ key }, index): Entry => [key, ['sessions', index, 'key']]);
  const keys = distinct('sessions', keyEntries, valueOf);
  const now = await context.now();
  // The short form is also what a factory of an earlier release's accounts takes.
  const isFull = sessions.some(needsPolicy);
  const terms = sessions.map((given, index) => ({
    key: keys[index],
    ...within(['sessions', index], () => sessionTerms(given, context, { now, isFull })),
  }));

  const resolve = (path: Path, names: readonly string[]): ReturnType<typeof credentialOf>[] =>
    names.map((name, index) =>
      within([...path, index], () =>
        credentialOf(passkeys.includes(name) ? `passkey:${name}` : name, context, party),
      ),
    );
  const isAmong = (values: readonly unknown[], key: Value): boolean =>
    values.some((value) => isDeepStrictEqual(value, key));
  const renewing = keys.filter((_, index) => sessions[index]?.period !== undefined);
  /** A session with a period may have been added since. Older code takes no time in a signature. */
  async function tellsTime(address: Address, [key, other]: Value[]): Promise<boolean> {
    if (!key || other || isAmong(members, key)) return false;
    const messages = (await context.artifactAt(address))?.abi.messages;
    return messages?.some(({ name }) => name === 'session_policies') ?? isAmong(renewing, key);
  }
  const usual = settings.owners.slice(0, threshold).map(([name]) => name);
  return {
    constructorName: isFull ? 'with_policies' : 'new',
    args: [context.domain.entryPoint, members, threshold, guardians, terms],
    async signer({ address, signers = usual, signing: options }) {
      const signing = resolve(['signers'], signers);
      const claims = resolve(['signing', 'claims'], options.claims ?? []);
      const clock = async (): Promise<number> =>
        Math.max(0, (await context.now()) + (options.time ?? 0));
      const isDated = await tellsTime(address, signing.map(credentialValue));
      return signerOf(signing, claims, options, isDated ? clock : undefined);
    },
  };
}

function kindOf<Options extends z.ZodObject>(
  options: Options,
  settingsOf: (given: z.output<Options>, context: KindContext) => Settings,
): AccountKind<Options, typeof signing> {
  return {
    fixture: 'modular_account',
    options,
    signing,
    setUp: (given, context) => setUp(settingsOf(given, context), context),
  };
}

export const multisigAccount = kindOf(
  mapping({
    owners,
    threshold: threshold.describe('How many owners must sign; by default a majority').optional(),
  }),
  (given) => ({
    owners: entriesOf('owners', given.owners),
    threshold: given.threshold ?? majorityOf(given.owners),
  }),
);

export const recoveryAccount = kindOf(recovery.extend({ owner }), (given, context) => ({
  owners: soleOwner(given.owner),
  guardians: guardiansArgument(given, context),
}));

export const sessionAccount = kindOf(
  mapping({ owner, sessions: sessions.optional() }),
  (given) => ({
    owners: soleOwner(given.owner),
    sessions: given.sessions,
  }),
);

export const passkeyAccount = kindOf(
  mapping({
    passkeys: listOf(text).describe('Any names; by default one, named as the account').optional(),
    threshold: threshold.describe('How many passkeys must sign; by default 1').optional(),
    ...relyingParty,
  }),
  (given, context) => {
    const passkeys = (given.passkeys ?? [context.name]).map((it) => it.replace(/^passkey:/, ''));
    const names = passkeys.map((name) => `passkey:${name}`);
    return { ...given, passkeys, owners: entriesOf('passkeys', names) };
  },
);

export const modularAccount = kindOf(
  mapping({
    owners,
    threshold: threshold.describe('How many owners must sign; by default 1').optional(),
    recovery: recovery.describe('Its guardians').optional(),
    sessions: sessions.optional(),
    ...relyingParty,
  }),
  ({ recovery: chosen, ...given }, context) => ({
    ...given,
    owners: entriesOf('owners', given.owners),
    guardians: chosen && within(['recovery'], () => guardiansArgument(chosen, context)),
  }),
);
