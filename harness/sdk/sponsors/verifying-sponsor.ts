import { Option, Struct } from 'scale-ts';
import type { Address } from '../../base/address';
import { concat } from '../../base/bytes';
import type { KeyPair } from '../../base/keys';
import { address, u64 } from '../../protocol/codecs';
import { domainHash, encodeIntent, limitsCodec } from '../../protocol/operation';
import type { Sponsor } from '../signer';
import { stubKeySignature } from '../signers/key-signer';

export interface VerifyingSponsorOptions {
  address: Address;
  signer: KeyPair;
  /** Milliseconds since 1970; both ends are inclusive. */
  validAfter?: bigint | undefined;
  validUntil?: bigint | undefined;
}

const windowCodec = Struct({ validAfter: u64, validUntil: Option(u64) });

/**
 * Approves operations for the verifying paymaster. Its data is the window and a signature.
 *
 *     await account.send({ calls, sponsor: verifyingSponsor({ address, signer: key }) });
 */
export function verifyingSponsor(options: VerifyingSponsorOptions): Sponsor {
  const { signer, validAfter = 0n, validUntil } = options;
  const window = windowCodec.enc({ validAfter, validUntil });
  return {
    address: options.address,
    stubData: () => concat(window, stubKeySignature(signer.scheme)),
    data(op, domain) {
      const approval = domainHash(
        'VerifyingPaymaster/v1',
        domain,
        encodeIntent(op),
        address.enc(options.address),
        limitsCodec.enc(op.paymasterVerificationGasLimit),
        limitsCodec.enc(op.paymasterPostOpGasLimit),
        window,
      );
      return concat(window, signer.sign(approval));
    },
  };
}
