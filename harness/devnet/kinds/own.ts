// How a `bundle` that names no kind is deployed, and how it signs.

import * as z from 'zod';
import type { Address } from '../../base/address';
import { toHex } from '../../base/bytes';
import { InputError } from '../../base/errors';
import type { KeyPair } from '../../base/keys';
import { isMapping } from '../../base/mapping';
import { findByName, foldName } from '../../base/text';
import { findConstructor } from '../../contract/abi';
import { bytes, mapping, parseOptions, text, within } from '../../options/options';
import { encodeCalls, type Call } from '../../protocol/calls';
import type { Type } from '../../scale/types';
import { fixedSponsor } from '../../sdk/sponsors/fixed-sponsor';
import { constructorArgs, constructorOption } from './constructor-option';
import { keyArgument, keySigning, scheme, signerOfKey, soleSigner } from './key-option';
import type { AccountKind, AggregatorKind, Construction, FactoryKind } from './kind';
import type { KindContext, PaymasterKind } from './kind';
import { lackedMessage } from './required-messages';
import { bytesFrom, bytesNow, isSignerModule, loadSigner, signerOption } from './signer-module';
import type { AccountSigner, PaymasterSigner, SigningContext } from './signer-module';
import { approval, approvalTerms } from './verifying';

const base = mapping({ constructor: constructorOption, args: constructorArgs });
const anyOptions = z.looseObject({});

function keyAs(type: Type, key: KeyPair): unknown {
  if (type.kind === 'enum') return keyArgument(key);
  return type.kind === 'bytes' ? toHex(key.publicKey) : key.address;
}

/** Fills in, by their names, the arguments that the devnet knows and `args` leaves out. */
function construction(
  { constructor: constructorName, args }: z.output<typeof base>,
  { artifact, domain, manager }: KindContext,
  keys: { owner?: KeyPair | undefined; signer?: KeyPair | undefined } = {},
): Construction {
  const given = args ?? {};
  if (!isMapping(given)) return { constructorName, args };
  const { fields } = within(['constructor'], () =>
    findConstructor(artifact.abi, constructorName),
  ).args;
  const taken = Object.keys(given).map((key) => findByName(fields, key));
  const known = fields.flatMap((field): [string, unknown][] => {
    const { name = '', type } = field;
    const value = new Map<string, unknown>([
      ['entrypoint', domain.entryPoint],
      ['chainid', domain.chainId],
      ['owner', keys.owner ? keyAs(type, keys.owner) : manager],
      ['signer', keys.signer && keyAs(type, keys.signer)],
    ]).get(foldName(name));
    return value === undefined || taken.includes(field) ? [] : [[name, value]];
  });
  return { constructorName, args: { ...Object.fromEntries(known), ...given } };
}

const isKeyName = (signer: unknown): signer is string | undefined =>
  signer === undefined || (typeof signer === 'string' && !isSignerModule(signer));

function signingContext(
  context: KindContext,
  address: Address,
  signers: readonly string[],
  options: Record<string, unknown>,
): SigningContext {
  return { address, domain: context.domain, signers, options, key: context.key };
}

function usualCallData({ artifact }: KindContext, calls: readonly Call[]): Uint8Array {
  const lacked = calls.length > 0 && lackedMessage(artifact, ['Execute::execute']);
  if (!lacked) return encodeCalls(calls);
  throw new InputError(`${artifact.name} cannot take "calls": it has no message ${lacked}`, {
    path: ['calls'],
    hint: 'Implement that trait, or give the account a signer module that exports encodeCalls.',
  });
}

const accountOptions = base.extend({
  owner: text
    .describe('The key for the argument "owner"; it signs unless "signer" does')
    .optional(),
  scheme: scheme.optional(),
  signer: signerOption<AccountSigner>().describe('A module that signs, or a key').optional(),
});

export const ownAccount: AccountKind<typeof accountOptions, typeof anyOptions> = {
  fixture: '',
  options: accountOptions,
  signing: anyOptions,
  setUp(options, context) {
    const { signer: source } = options;
    const named = isKeyName(source) ? source : undefined;
    const ownerName = options.owner ?? named ?? 'alice';
    const owner = within(['owner'], () => context.key(ownerName, options.scheme));
    const key = named ? within(['signer'], () => context.key(named, options.scheme)) : owner;
    const built = {
      ...construction(options, context, { owner, signer: key }),
      encodeCalls: (calls: readonly Call[]) => usualCallData(context, calls),
    };
    if (isKeyName(source)) {
      return {
        ...built,
        signer({ signers, signing }) {
          const how = within(['signing'], () => parseOptions(keySigning, signing));
          return signerOfKey(soleSigner(signers, context, options.scheme) ?? key, how);
        },
      };
    }
    const module = loadSigner<AccountSigner>(source as string | AccountSigner, 'sign');
    return {
      ...built,
      ...(module.encodeCalls && {
        encodeCalls: (calls) => bytesNow('encodeCalls', () => module.encodeCalls?.(calls)),
      }),
      signer({ address, signers = [ownerName], signing }) {
        const told = signingContext(context, address, signers, signing);
        return {
          sign: (hash, op) => bytesFrom('sign', () => module.sign(hash, op, told)),
          ...(module.signDigest && {
            signDigest: (digest: Uint8Array) =>
              bytesFrom('signDigest', () => module.signDigest?.(digest, told)),
          }),
          stubSignature: (op) =>
            module.stubSignature
              ? bytesFrom('stubSignature', () => module.stubSignature?.(op, told))
              : bytesFrom('sign', () => module.sign(new Uint8Array(32), op, told)),
        };
      },
    };
  },
};

const paymasterOptions = base.extend({
  signer: signerOption<PaymasterSigner>()
    .describe("A module that makes the paymaster's data, or a key that signs as for `verifying`")
    .optional(),
  scheme: scheme.optional(),
  data: bytes.describe('Fixed data, in place of a signer; by default none').optional(),
});
const keyTerms = approvalTerms.extend({ data: paymasterOptions.shape.data });

export const ownPaymaster: PaymasterKind<typeof paymasterOptions, typeof anyOptions> = {
  fixture: '',
  options: paymasterOptions,
  terms: anyOptions,
  setUp(options, context) {
    const { signer: source, data: usual } = options;
    if (source !== undefined && usual) {
      const hint = 'The signer makes the data. Keep one of them.';
      throw new InputError('"data" has no effect beside "signer"', { path: ['data'], hint });
    }
    if (isKeyName(source)) {
      const signer = source
        ? within(['signer'], () => context.key(source, options.scheme))
        : undefined;
      return {
        ...construction(options, context, { signer }),
        sponsor(address, terms) {
          const { data, ...asked } = parseOptions(keyTerms, terms);
          const { signer: other } = asked;
          const key = other ? within(['signer'], () => context.key(other, options.scheme)) : signer;
          if (key && !data) return approval(context, address, { ...asked, key });
          const [unused] = Object.keys(asked);
          if (unused === undefined) return fixedSponsor(address, data ?? usual);
          throw new InputError(`"${unused}" is for an approval that a key signs`, {
            path: [unused],
            hint: data
              ? 'Remove it, or remove "data".'
              : 'Name a "signer", here or in the declaration.',
          });
        },
      };
    }
    const module = loadSigner<PaymasterSigner>(source as string | PaymasterSigner, 'data');
    return {
      ...construction(options, context),
      sponsor(address, terms) {
        const told = signingContext(context, address, [], terms);
        return {
          address,
          data: (op) => bytesFrom('data', () => module.data(op, told)),
          stubData: (op) =>
            bytesFrom('stubData', () => (module.stubData ?? module.data).call(module, op, told)),
        };
      },
    };
  },
};

export const ownFactory: FactoryKind<typeof base> = {
  fixture: '',
  options: base,
  setUp: (options, context) => construction(options, context),
};

export const ownAggregator: AggregatorKind<typeof base> = ownFactory;
