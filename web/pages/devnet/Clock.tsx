import type { ReactNode } from 'react';
import { devKey, transfer } from '../../../harness/client';
import { useApp, useHead } from '../../app/hooks';
import { Button } from '../../ui/Button';
import { Card } from '../../ui/Card';
import { TextField } from '../../ui/fields';
import { Form } from '../../ui/Form';
import { Badge } from '../../ui/Notice';
import { toast, useAction } from '../../ui/toasts';
import { useDraft } from '../../ui/use-draft';
import { formatDuration, formatTime, parsePositiveDuration } from '../../wallet/words';

const CLOCKS = {
  still: {
    name: 'Standing still',
    note: (
      <>
        The devnet&apos;s clock stands still between blocks, so nothing ends by waiting. It runs
        with <code className="command">aa-devnet up --clock wall</code>.
      </>
    ),
  },
  wall: {
    name: 'Running',
    note: "The devnet's clock runs with the wall clock, by a block every few seconds.",
  },
  node: {
    name: "The node's own",
    note: "A real node's clock cannot be moved, and shows the time of its latest block.",
  },
};

/** Says how time passes, wherever something waits for it. */
export function ClockNote(): ReactNode {
  return <p className="muted small">{CLOCKS[useApp().directory.setup.clock].note}</p>;
}

/** A development node makes a block only for an extrinsic. */
export function NewBlockButton(): ReactNode {
  const { client } = useApp();
  const make = useAction(async () => {
    const alice = devKey('alice');
    await client.transact(alice, transfer(alice.address, 1n));
    return 'Made a block';
  });
  return (
    <Button icon="blocks" {...make}>
      Make a block
    </Button>
  );
}

export function Clock(): ReactNode {
  const { chain, directory } = useApp();
  const { abilities, clock } = directory.setup;
  const head = useHead();
  const [typed, setTyped] = useDraft('advance', '1h');

  async function advance(): Promise<void> {
    const duration = parsePositiveDuration(typed, 'duration');
    await chain.request('dev_advanceTime', duration);
    toast({ done: `Moved the clock by ${formatDuration(duration)}` });
  }

  return (
    <Card
      title="Clock"
      about="The time that contracts and the bundler see."
      actions={<Badge tone={clock === 'wall' ? 'good' : 'neutral'}>{CLOCKS[clock].name}</Badge>}
    >
      <div>
        <p className="amount figure">{head ? formatTime(head.timestamp) : '…'}</p>
        <ClockNote />
      </div>
      {abilities.clock ? (
        <Form submit="Advance time" look="plain" onSubmit={advance}>
          <TextField
            label="Move it by"
            name="duration"
            hint="Such as 90s, 2h or 1d 12h"
            value={typed}
            onChange={setTyped}
          />
        </Form>
      ) : (
        <div>
          <NewBlockButton />
        </div>
      )}
    </Card>
  );
}
