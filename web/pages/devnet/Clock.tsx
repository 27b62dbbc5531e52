import { useState, type ReactNode } from 'react';
import { useApp, useHead } from '../../app/hooks';
import { Card } from '../../ui/Card';
import { TextField } from '../../ui/fields';
import { Form } from '../../ui/Form';
import { toast } from '../../ui/toasts';
import { formatDuration, formatTime, parsePositiveDuration } from '../../wallet/words';

export function Clock(): ReactNode {
  const { chain, directory } = useApp();
  const head = useHead();
  const [typed, setTyped] = useState('1h');

  async function advance(): Promise<void> {
    const duration = parsePositiveDuration(typed, 'duration');
    await chain.request('dev_advanceTime', duration);
    toast({ done: `Moved the clock by ${formatDuration(duration)}` });
  }

  return (
    <Card title="Clock" about="The time that contracts and the bundler see.">
      <p className="amount figure">{head ? formatTime(head.timestamp) : '…'}</p>
      {directory.setup.abilities.clock ? (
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
        <p className="muted">A real node&apos;s clock cannot be moved.</p>
      )}
    </Card>
  );
}
