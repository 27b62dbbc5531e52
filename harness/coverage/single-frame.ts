import { equalBytes, NO_BYTES, type Hex } from '../base/bytes';
import type { Sandbox } from '../chain/chain';
import type { ContractResult } from '../contract/dry-run';
import type { ContractRequest } from '../contract/request';
import { compareResults } from '../shadow/agreement';
import { Channel, type Listener, type LoadedCode, ShadowError } from '../shadow/channel';
import { HostCall, importAt } from '../shadow/host-call';
import { CALL_NAMES } from '../shadow/probes/host-functions';
import { answer, type Signal, SITE, type Exchange } from '../shadow/probes/signal';
import { asProblem, runShadow } from '../shadow/trace-call';
import type { Step } from '../trace/frame';
import type { CountedFrame } from './abi-counts';
import { type BuildFinder, chooseBuild, type FrameEnd, NO_END, readFrameEnd } from './replay';

const WEIGHT_DEPENDENT: readonly string[] = [...CALL_NAMES, 'gas_left'];
const FRAME_EVENTS = ['Called', 'DelegateCalled', 'Instantiated'];
const BUDGET = { factor: 20, extra: 20_000_000_000 };

class SingleFrameReader implements Listener {
  code: LoadedCode | undefined;
  end = NO_END;
  readonly steps: Step[] = [];

  constructor(private readonly buildOf: BuildFinder) {}

  choose(codeHash: Hex): ReturnType<Listener['choose']> {
    return chooseBuild(this.buildOf(codeHash));
  }

  enter(code: LoadedCode): Exchange {
    this.code = code;
    return answer('proceed');
  }

  *onSignal(signal: Signal): Exchange {
    const { code } = this;
    const at = code && importAt(code.build, signal);
    const name = at?.host.name ?? '';
    if (!code || WEIGHT_DEPENDENT.includes(name)) {
      throw new ShadowError({ kind: 'disagrees', message: 'It depends on weight' });
    }
    if (at && !at.after && name === 'deposit_event') {
      const call = new HostCall(at.host, signal);
      yield* call.begin(NO_BYTES);
      this.steps.push(call.step);
    }
    if (signal.site === SITE.exit || name === 'seal_return' || name === 'terminate') {
      this.end = yield* readFrameEnd(this.buildOf(code.codeHash));
    }
    return 'proceed';
  }

  leave(): void {}
}

/**
 * A call that returned, called nothing and never read its meter cannot have depended on weight.
 * One shadow is then enough to count it, with no record of the real code to follow. `undefined` for any other.
 */
export async function countSingleFrame(
  { sandbox, request, real }: { sandbox: Sandbox; request: ContractRequest; real: ContractResult },
  buildOf: BuildFinder,
): Promise<({ frame: CountedFrame } & FrameEnd) | undefined> {
  const frameCount = real.events().filter(({ name }) => FRAME_EVENTS.includes(name)).length;
  if (real.error || frameCount > 1) return undefined;
  const channel = new Channel(sandbox.metadata, () => new SingleFrameReader(buildOf));
  const budget = BUDGET.factor * Number(real.gasConsumed.refTime) + BUDGET.extra;
  const agrees = await runShadow(sandbox, request, budget, channel).then(
    (shadow) => !compareResults(real, shadow, false) && equalBytes(real.output, shadow.output),
    (error: unknown) => !asProblem(error),
  );
  const { code, steps, end } = channel.listener;
  if (!agrees || !code) return undefined;
  const frame: CountedFrame = {
    kind: 'to' in request ? 'call' : 'instantiate',
    codeHash: code.codeHash,
    mocks: code.mocks,
    input: request.input,
    output: real.output,
    outcome: real.reverted ? 'reverted' : 'succeeded',
    steps,
  };
  return { frame, ...end };
}
