import { NO_BYTES } from '../../base/bytes';
import { anyValue, listOf, mapping, text, within } from '../../options/options';
import { encodeCalls } from '../../protocol/calls';
import { fixedSponsor } from '../../sdk/sponsors/fixed-sponsor';
import type { AccountKind, AggregatorKind, FactoryKind, KindContext, PaymasterKind } from './kind';

// One contract plays every role. Its ABI is the schema of its scripts: see docs/reference/doubles.md.

const FIXTURE = 'test_double';
const script = listOf(anyValue);

const stored = mapping({
  script: script.describe('Actions to run whenever it validates or deploys').optional(),
});
const accountOptions = stored.extend({
  onDeploy: script.describe('Actions to run in its constructor').optional(),
});
const factoryOptions = stored.extend({
  deploys: text.describe('The fixture that it instantiates; by default test_double').optional(),
});
const perOperation = mapping({
  script: script.describe('Actions to run for this operation, after the stored ones').optional(),
});

interface DoubleArguments {
  script?: unknown[] | undefined;
  onDeploy?: unknown[] | undefined;
  accountCodeHash?: string;
}

function argumentsOf(given: DoubleArguments, context: KindContext): unknown {
  const { script = [], onDeploy = [], accountCodeHash = null } = given;
  const { domain, manager } = context;
  return { entryPoint: domain.entryPoint, owner: manager, script, onDeploy, accountCodeHash };
}

/** An operation carries a script as the input of `run`. */
function carried(actions: unknown[] | undefined, context: KindContext): Uint8Array {
  return actions ? context.encode(`${context.name}.run`, { script: actions }).data : NO_BYTES;
}

export const doubleAccount: AccountKind<typeof accountOptions, typeof perOperation> = {
  fixture: FIXTURE,
  options: accountOptions,
  signing: perOperation,
  setUp: (options, context) => ({
    args: argumentsOf(options, context),
    signer({ signing }) {
      const signature = carried(signing.script, context);
      return { stubSignature: () => signature, sign: () => signature };
    },
    // A lone call to itself skips `execute`, so that the EntryPoint is the one that meets the script.
    encodeCalls(calls) {
      const [call] = calls;
      const isDirect = calls.length === 1 && call?.to === context.address(context.name);
      return isDirect && call.data && !call.value ? call.data : encodeCalls(calls);
    },
  }),
};

export const doublePaymaster: PaymasterKind<typeof stored, typeof perOperation> = {
  fixture: FIXTURE,
  options: stored,
  terms: perOperation,
  setUp: (options, context) => ({
    args: argumentsOf(options, context),
    sponsor: (address, terms) => fixedSponsor(address, carried(terms.script, context)),
  }),
};

export const doubleFactory: FactoryKind<typeof factoryOptions> = {
  fixture: FIXTURE,
  options: factoryOptions,
  async setUp({ script, deploys = FIXTURE }, context) {
    const accountCodeHash = await within(['deploys'], () => context.upload(deploys));
    return { args: argumentsOf({ script, accountCodeHash }, context), accountCodeHash };
  },
};

export const doubleAggregator: AggregatorKind<typeof stored> = {
  fixture: FIXTURE,
  options: stored,
  setUp: (options, context) => ({ args: argumentsOf(options, context) }),
};
