import { useState, type ReactNode } from 'react';
import { InputError } from '../../../harness/client';
import type { Guardians } from '../../../harness/signers';
import { AddressField } from '../../app/AddressField';
import { useApp } from '../../app/hooks';
import { Button } from '../../ui/Button';
import { Form } from '../../ui/Form';
import { TextField, ThresholdField } from '../../ui/fields';
import { formatDuration, parsePositiveDuration } from '../../wallet/words';

/** The account's own limit. */
const MAX_GUARDIANS = 10;

interface GuardiansFormProps {
  current: Guardians | undefined;
  onGuardians: (guardians: Guardians | undefined) => void;
}

export function GuardiansForm({ current, onGuardians }: GuardiansFormProps): ReactNode {
  const { directory } = useApp();
  const [typed, setTyped] = useState(
    current?.members.map((member) => directory.at(member)?.name ?? member) ?? ['', '', ''],
  );
  const [wanted, setWanted] = useState(current?.threshold ?? 2);
  const [delay, setDelay] = useState(current ? formatDuration(current.delay) : '2 days');
  const size = Math.max(1, typed.filter((text) => text.trim()).length);
  const threshold = Math.min(wanted, size);

  function submit(): void {
    const members: string[] = [];
    for (const [at, text] of typed.entries()) {
      if (!text.trim() && typed.some((other) => other.trim())) continue;
      const member = directory.parse(text, `member${at}`);
      if (members.includes(member)) {
        throw new InputError('This guardian is listed twice', { path: [`member${at}`] });
      }
      members.push(member);
    }
    onGuardians({ members, threshold, delay: BigInt(parsePositiveDuration(delay, 'delay')) });
  }

  const removal = current && <Button onClick={() => onGuardians(undefined)}>Remove all</Button>;
  return (
    <Form submit="Review" onSubmit={submit} beside={removal}>
      <p className="muted">
        A guardian is a key or another smart account. Empty rows are left out.
      </p>
      {typed.map((text, at) => (
        <AddressField
          key={at}
          label={`Guardian ${at + 1}`}
          name={`member${at}`}
          value={text}
          onChange={(next) => setTyped(typed.with(at, next))}
        />
      ))}
      <div>
        <Button
          look="quiet"
          icon="plus"
          disabled={typed.length >= MAX_GUARDIANS}
          onClick={() => setTyped([...typed, ''])}
        >
          Add a row
        </Button>
      </div>
      <div className="fields">
        <ThresholdField label="Approvals needed" of={size} value={threshold} onChange={setWanted} />
        <TextField
          label="Time to cancel"
          name="delay"
          hint="Such as 12h or 2 days"
          value={delay}
          onChange={setDelay}
        />
      </div>
    </Form>
  );
}
