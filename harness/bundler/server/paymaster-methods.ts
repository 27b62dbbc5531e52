import * as z from 'zod';
import { parseAddress } from '../../base/address';
import { toHex } from '../../base/bytes';
import { InputError } from '../../base/errors';
import { describeInput, suggest } from '../../base/text';
import { address, anyObject, fromJson, optional, quantity, text } from '../../options/json';
import { expected, option, within } from '../../options/options';
import type { PaymasterDataJson } from '../../protocol/bundler-json';
import type { Limits, UserOperation } from '../../protocol/operation';
import { limitsToJson } from '../../protocol/operation-json';
import { draftSchema } from '../../protocol/operation-schema';
import { method } from '../../rpc/params';
import { RPC_CODES, RpcError, type RpcMethods } from '../../rpc/protocol';
import type { Sponsor } from '../../sdk/signer';
import type { Bundler } from '../bundler';
import { nameOf } from '../entities';
import { rethrowAsRpc } from './json';
import { entryPointOf } from './params';

/** ERC-7677 leaves the context to each service. Ours may name the paymaster. */
const context = optional(z.object({ paymaster: optional(text) })).transform(
  (given) => given?.paymaster,
);
const anyQuantity = quantity();

type Fields = Record<string, unknown>;

/** In ERC-7677 the operation need not name its paymaster yet. */
function sponsoredBy(sponsor: Sponsor, fields: Fields): UserOperation {
  return within(['userOperation'], () =>
    fromJson(draftSchema, { ...fields, paymaster: sponsor.address }),
  );
}

function missingLimit(name: keyof UserOperation): InputError {
  return new InputError('Expected the limit that the estimate gave, found nothing', {
    path: ['userOperation', name],
    hint: "An approval covers the paymaster's limits, so they must be final.",
  });
}

/** ERC-7677, for the paymasters whose keys the bundler's host holds. */
export function paymasterMethods(bundler: Bundler, sponsors: () => readonly Sponsor[]): RpcMethods {
  const { domain, labels } = bundler;
  const chainId = option(z.string, (input) => {
    // To a wallet it is a number, which may have lost its leading zeros.
    if (fromJson(anyQuantity, input) === BigInt(domain.chainId)) return;
    throw expected(`the chain ${domain.chainId}`, input);
  });
  const params = { userOperation: anyObject, entryPoint: entryPointOf(domain), chainId, context };

  function sponsorFor(fields: Fields, named: string | undefined): Sponsor {
    const all = sponsors();
    const wanted =
      named ??
      within(['userOperation', 'paymaster'], () => fromJson(optional(address), fields.paymaster));
    const found = all.find(
      (each) =>
        !wanted || each.address === parseAddress(wanted) || nameOf(each.address, labels) === wanted,
    );
    if (found) return found;
    if (!wanted) {
      const hint = 'Declare a verifying paymaster in the scenario that the devnet starts with.';
      throw new RpcError(RPC_CODES.failed, 'This bundler signs for no paymaster', { hint });
    }
    throw new InputError(`This bundler does not sign for ${describeInput(wanted)}`, {
      path: [named ? 'context' : 'userOperation', 'paymaster'],
      hint: suggest(
        wanted,
        all.map((each) => nameOf(each.address, labels)),
      ),
    });
  }

  async function stubOf(
    sponsor: Sponsor,
    op: UserOperation,
  ): Promise<{ paymasterData: Uint8Array; postOp: Limits }> {
    const paymasterData = await sponsor.stubData(op);
    const postOp = await bundler.estimatePostOp({ ...op, paymasterData }).catch(rethrowAsRpc);
    return { paymasterData, postOp };
  }

  return {
    pm_getPaymasterStubData: method(params, async (given): Promise<PaymasterDataJson> => {
      const sponsor = sponsorFor(given.userOperation, given.context);
      const stub = await stubOf(sponsor, sponsoredBy(sponsor, given.userOperation));
      return {
        paymaster: sponsor.address,
        paymasterData: toHex(stub.paymasterData),
        // A wallet keeps this limit, whatever its own estimate says.
        paymasterPostOpGasLimit: limitsToJson(stub.postOp),
        sponsor: { name: nameOf(sponsor.address, labels) },
        isFinal: false,
      };
    }),
    pm_getPaymasterData: method(params, async (given): Promise<PaymasterDataJson> => {
      const sponsor = sponsorFor(given.userOperation, given.context);
      const op = sponsoredBy(sponsor, given.userOperation);
      const { paymasterVerificationGasLimit, paymasterPostOpGasLimit } = given.userOperation;
      if (!paymasterVerificationGasLimit) throw missingLimit('paymasterVerificationGasLimit');
      if (!paymasterPostOpGasLimit && (await stubOf(sponsor, op)).postOp.refTime > 0n) {
        throw missingLimit('paymasterPostOpGasLimit');
      }
      return { paymaster: sponsor.address, paymasterData: toHex(await sponsor.data(op, domain)) };
    }),
  };
}
