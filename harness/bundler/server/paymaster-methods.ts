import { toHex } from '../../base/bytes';
import { InputError } from '../../base/errors';
import { describeInput, suggest } from '../../base/text';
import { hash, method, optional, text, type Param } from '../../chain/rpc/node/params';
import { RPC_CODES, RpcError, type RpcMethods } from '../../chain/rpc/protocol';
import type { PaymasterDataJson } from '../../userop/client-wire';
import { limitsToJson } from '../../userop/json';
import { NO_LIMITS, type UserOperation } from '../../userop/operation';
import type { Sponsor } from '../../userop/signer';
import { parseAddress } from '../../base/address';
import type { Bundler } from '../bundler';
import { nameOf } from '../entities';
import { draft, entryPointOf, field, object } from './params';

/** ERC-7677 leaves the context to each service. Ours may name the paymaster. */
const context: Param<string | undefined> = (input) =>
  field(object(input ?? {}), 'paymaster', optional(text));

/** ERC-7677, for the paymasters whose keys the bundler's host holds. */
export function paymasterMethods(bundler: Bundler, sponsors: () => readonly Sponsor[]): RpcMethods {
  const { domain, labels } = bundler;
  const chainId: Param<void> = (input) => {
    if (hash(input) === domain.chainId) return;
    throw new InputError(`Expected the chain ${domain.chainId}, found ${describeInput(input)}`);
  };
  const params = { userOperation: draft, entryPoint: entryPointOf(domain), chainId, context };

  function sponsorFor(op: UserOperation, named: string | undefined): Sponsor {
    const all = sponsors();
    const wanted = named ?? op.paymaster;
    const found = all.find(
      ({ address }) =>
        !wanted || address === parseAddress(wanted) || nameOf(address, labels) === wanted,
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
        all.map(({ address }) => nameOf(address, labels)),
      ),
    });
  }

  return {
    pm_getPaymasterStubData: method(params, async (given): Promise<PaymasterDataJson> => {
      const sponsor = sponsorFor(given.userOperation, given.context);
      return {
        paymaster: sponsor.address,
        paymasterData: toHex(await sponsor.stubData(given.userOperation)),
        // Estimation gives both of the paymaster's limits, and replaces this one.
        paymasterPostOpGasLimit: limitsToJson(NO_LIMITS),
        sponsor: { name: nameOf(sponsor.address, labels) },
        isFinal: false,
      };
    }),
    pm_getPaymasterData: method(params, async (given): Promise<PaymasterDataJson> => {
      const sponsor = sponsorFor(given.userOperation, given.context);
      const paymaster = sponsor.address;
      const data = await sponsor.data({ ...given.userOperation, paymaster }, domain);
      return { paymaster, paymasterData: toHex(data) };
    }),
  };
}
