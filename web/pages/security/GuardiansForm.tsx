import type { ReactNode } from 'react';
import { InputError, type Address } from '../../../harness/client';
import type { Guardians } from '../../../harness/signers';
import { AddressField } from '../../app/AddressField';
import { useApp } from '../../app/hooks';
import { Button } from '../../ui/Button';
import { Form } from '../../ui/Form';
import { TextField, ThresholdField } from '../../ui/fields';
import { useDraft } from '../../ui/use-draft';
import { inChainPrefix } from '../../wallet/address-prefix';
import { formatDuration, parsePositiveDuration } from '../../wallet/words';

/** The account's own limit. */
const MAX_GUARDIANS = 10;

interface GuardiansFormProps {
  account: Address;
  current: Guardians | undefined;
  onGuardians: (guardians: Guardians | undefined, draftKey: string) => void;
}

export function GuardiansForm({ account, current, onGuardians }: GuardiansFormProps): ReactNode {
  const { directory } = useApp();
  const draftKey = `guardians ${account}`;
  const [draft, setDraft] = useDraft(draftKey, {
    typed: current?.members.map(
      (member) => directory.at(member)?.name ?? inChainPrefix(member),
    ) ?? ['', '', ''],
    wanted: current?.threshold ?? 2,
    delay: current ? formatDuration(current.delay) : '2 days',
  });
  const { typed, wanted, delay } = draft;
  const edit = (changes: Partial<typeof draft>): void => setDraft({ ...draft, ...changes });
  const choose = (chosen?: Guardians): void => onGuardians(chosen, draftKey);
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
    choose({ members, threshold, delay: BigInt(parsePositiveDuration(delay, 'delay')) });
  }

  const removal = current && <Button onClick={() => choose()}>Remove all</Button>;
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
          onChange={(next) => edit({ typed: typed.with(at, next) })}
        />
      ))}
      <div>
        <Button
          look="quiet"
          icon="plus"
          disabled={typed.length >= MAX_GUARDIANS}
          onClick={() => edit({ typed: [...typed, ''] })}
        >
          Add a row
        </Button>
      </div>
      <div className="fields">
        <ThresholdField
          label="Approvals needed"
          of={size}
          value={threshold}
          onChange={(next) => edit({ wanted: next })}
        />
        <TextField
          label="Time to cancel"
          name="delay"
          hint="Such as 12h or 2 days"
          value={delay}
          onChange={(next) => edit({ delay: next })}
        />
      </div>
    </Form>
  );
}
