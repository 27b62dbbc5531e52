// A form for any type of a contract's metadata. Its value is what `encode` takes, and each field is
// named by the path at which `encode` would report a misfit.

import type { ReactNode } from 'react';
import { describeType, isNullable, printable, type Type } from '../../../harness/client';
import { AddressField } from '../../app/AddressField';
import { useApp } from '../../app/hooks';
import { Button } from '../../ui/Button';
import { Checkbox, SelectField, TextField, type ValueProps } from '../../ui/fields';
import { toast } from '../../ui/toasts';
import type { Asset } from '../../wallet/amounts';
import { blankValue } from '../../wallet/blank-value';

interface Props<Kind extends Type['kind'] = Type['kind']> extends ValueProps<unknown> {
  type: Type & { kind: Kind };
  label: string;
  name: string;
}

export function withBlank(type: Type, take: (blank: unknown) => void): void {
  try {
    take(blankValue(type));
  } catch (error) {
    toast({ error });
  }
}

function Group({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <fieldset className="nested">
      <legend>{label}</legend>
      <div className="stack">{children}</div>
    </fieldset>
  );
}

export function StructFields(props: Omit<Props<'fields'>, 'label'>): ReactNode {
  // A draft may have been made for an earlier build of the contract.
  const fits = Array.isArray(props.value) && props.value.length === props.type.fields.length;
  const values = (fits ? props.value : blankValue(props.type)) as unknown[];
  return props.type.fields.map((field, at) => (
    <ValueField
      key={at}
      type={field.type}
      label={printable(field.name ?? `Part ${at + 1}`)}
      name={`${props.name}.${at}`}
      value={values[at]}
      onChange={(next) => props.onChange(values.with(at, next))}
    />
  ));
}

function ListField({ type, label, name, value, onChange }: Props<'list'>): ReactNode {
  const items: unknown[] = Array.isArray(value) ? value : [];
  return (
    <Group label={label}>
      {items.map((item, at) => (
        <ValueField
          key={at}
          type={type.item}
          label={`Item ${at + 1}`}
          name={`${name}.${at}`}
          value={item}
          onChange={(next) => onChange(items.with(at, next))}
        />
      ))}
      {type.length === undefined && (
        <div className="cluster">
          <Button
            look="quiet"
            icon="plus"
            onClick={() => withBlank(type.item, (blank) => onChange([...items, blank]))}
          >
            Add an item
          </Button>
          <Button
            look="quiet"
            disabled={items.length === 0}
            onClick={() => onChange(items.slice(0, -1))}
          >
            Remove the last
          </Button>
        </div>
      )}
    </Group>
  );
}

function OptionField({ type, label, name, value, onChange }: Props<'option'>): ReactNode {
  const isSpelt = isNullable(type.some);
  const change = (inner: unknown): void => onChange(isSpelt ? { Some: inner } : inner);
  return (
    <Group label={label}>
      <Checkbox
        label="Give a value"
        value={value !== null}
        onChange={(isSome) => (isSome ? withBlank(type.some, change) : onChange(null))}
      />
      {value !== null && (
        <ValueField
          type={type.some}
          label="Value"
          name={isSpelt ? `${name}.Some` : name}
          value={isSpelt ? (value as { Some: unknown }).Some : value}
          onChange={change}
        />
      )}
    </Group>
  );
}

function EnumField({ type, label, name, value, onChange }: Props<'enum'>): ReactNode {
  const [chosen = '', payload] = Object.entries((value ?? {}) as Record<string, unknown>)[0] ?? [];
  const payloadOf = (variant: string): Type =>
    type.variants.find((it) => it.name === variant)?.payload ?? { kind: 'unit' };
  return (
    <>
      <SelectField
        label={label}
        options={type.variants.map((it) => ({ value: it.name, label: printable(it.name) }))}
        value={chosen}
        onChange={(next) => withBlank(payloadOf(next), (blank) => onChange({ [next]: blank }))}
      />
      <ValueField
        type={payloadOf(chosen)}
        label={printable(chosen)}
        name={`${name}.${chosen}`}
        value={payload}
        onChange={(next) => onChange({ [chosen]: next })}
      />
    </>
  );
}

function hintFor(type: Type, { symbol, decimals }: Asset): string {
  const name = describeType(type);
  if (type.kind === 'bytes') return `${name}, in hex or as { text: hello }`;
  if (type.kind === 'bits') return `${name}, in hex`;
  const mayBeAmount = type.kind === 'integer' && type.bits >= 128;
  return mayBeAmount ? `${name}. 1 ${symbol} is ${10n ** BigInt(decimals)}.` : name;
}

function ValueField({ type, ...field }: Props): ReactNode {
  const { native } = useApp().directory;
  switch (type.kind) {
    case 'unit':
      return null;
    case 'bool':
      return <Checkbox {...field} value={field.value === true} />;
    case 'address':
      return <AddressField {...field} value={String(field.value)} />;
    case 'option':
      return <OptionField {...field} type={type} />;
    case 'enum':
      return <EnumField {...field} type={type} />;
    case 'list':
      return <ListField {...field} type={type} />;
    case 'map': {
      const fields = [
        { name: 'Key', type: type.key },
        { name: 'Value', type: type.value },
      ];
      return <ListField {...field} type={{ kind: 'list', item: { kind: 'fields', fields } }} />;
    }
    case 'fields':
      return (
        <Group label={field.label}>
          <StructFields {...field} type={type} />
        </Group>
      );
    default:
      return <TextField {...field} hint={hintFor(type, native)} value={String(field.value)} />;
  }
}
