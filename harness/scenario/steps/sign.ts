import { toHex } from '../../base/bytes';
import { NOTHING_RAN } from '../../devnet/outcome';
import { anyValue, byName, bytes, listOf, mapping, text, within } from '../../options/options';
import { messageDigest } from '../../protocol/message';
import { signMessage } from '../../sdk/signer';
import { variableName, type StepType } from './step';

const options = mapping({
  sign: text.describe('The account that signs a message, for its is_valid_signature'),
  hash: bytes.describe("The message's 32-byte hash"),
  signers: listOf(text).describe('Who signs, as for an operation').optional(),
  signing: byName(anyValue).describe('How they sign, as for an operation').optional(),
  save: variableName.describe('Keeps the signature for later steps, as $name'),
});

export const signStep: StepType<typeof options> = {
  kind: 'sign',
  options,
  onlyArranges: true,
  async prepare(step, { devnet }) {
    const { address, account } = within(['sign'], () => devnet.names.get('account', step.sign));
    const message = { entryPoint: devnet.entryPoint, account: address, hash: step.hash };
    // Refuses a hash of another size before any step runs.
    messageDigest(message);
    const signer = await account.signer(step.signers, step.signing);
    return {
      saves: { kind: 'bytes' },
      run: async () => ({
        outcome: { ...NOTHING_RAN, status: 'succeeded' },
        result: toHex(await signMessage(message, signer)),
      }),
    };
  },
};
