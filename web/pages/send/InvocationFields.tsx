import type { ReactNode } from 'react';
import { printable, type Message } from '../../../harness/client';
import { useApp } from '../../app/hooks';
import { SelectField, TextField, type ValueProps } from '../../ui/fields';
import type { Invocation } from '../../wallet/drafts';
import { StructFields, withBlank } from './ValueField';

interface InvocationFieldsProps extends ValueProps<Invocation> {
  label: string;
  /** What the names of its fields start with. */
  prefix: string;
  candidates: readonly Message[];
}

/** Picks a message or a constructor, and has a field for each of its arguments. */
export function InvocationFields(props: InvocationFieldsProps): ReactNode {
  const { label, prefix, candidates, value: invocation, onChange } = props;
  const { native } = useApp().directory;
  const message = candidates.find(({ selector }) => selector === invocation.selector);

  function pick(selector: string): void {
    const type = candidates.find((it) => it.selector === selector)?.args ?? { kind: 'unit' };
    withBlank(type, (args) => onChange({ selector, args, value: '' }));
  }

  return (
    <>
      <SelectField
        label={label}
        name={`${prefix}selector`}
        hint={message && printable(message.docs.join(' ').replace(/\s+/g, ' ').trim())}
        options={[
          { value: '', label: 'Choose…' },
          ...candidates.map(({ name, selector }) => ({ value: selector, label: printable(name) })),
        ]}
        value={invocation.selector}
        onChange={pick}
      />
      {message && (
        <StructFields
          type={message.args}
          name={`${prefix}args`}
          value={invocation.args}
          onChange={(args) => onChange({ ...invocation, args })}
        />
      )}
      {message?.payable && (
        <TextField
          label={`${native.symbol} to send along`}
          name={`${prefix}value`}
          placeholder="0"
          inputMode="decimal"
          value={invocation.value}
          onChange={(value) => onChange({ ...invocation, value })}
        />
      )}
    </>
  );
}
