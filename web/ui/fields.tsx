import { useId, type InputHTMLAttributes, type ReactNode } from 'react';
import { useFieldError } from './Form';

export interface FieldProps {
  label: string;
  /** The path of the errors that belong here, joined by dots. */
  name?: string;
  hint?: string | undefined;
  /** A button that acts on the field. */
  beside?: ReactNode;
}

export interface ValueProps<Value> {
  value: Value;
  onChange: (value: Value) => void;
}

type ControlProps = Pick<
  InputHTMLAttributes<never>,
  'id' | 'name' | 'aria-invalid' | 'aria-describedby'
>;

/** Ties a label, a hint and the form's error to one control. */
export function Field(
  props: FieldProps & { children: (control: ControlProps) => ReactNode },
): ReactNode {
  const { label, name, hint, beside, children } = props;
  const id = useId();
  const error = useFieldError(name);
  const note = error ? `${error.message}. ${error.hint ?? ''}` : hint;
  const noteId = note ? `${id}note` : undefined;
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({ id, name, 'aria-invalid': Boolean(error), 'aria-describedby': noteId })}
      {beside}
      {note && (
        <p id={noteId} className={error ? 'small field-error' : 'small muted'}>
          {note}
        </p>
      )}
    </div>
  );
}

type TextFieldProps = FieldProps &
  ValueProps<string> &
  Pick<InputHTMLAttributes<never>, 'placeholder' | 'inputMode' | 'list' | 'maxLength'>;

export function TextField(props: TextFieldProps): ReactNode {
  const { label, name, hint, beside, onChange, ...input } = props;
  return (
    <Field label={label} name={name} hint={hint} beside={beside}>
      {(control) => (
        <input
          {...control}
          {...input}
          autoComplete="off"
          autoCapitalize="off"
          spellCheck={false}
          onChange={(event) => onChange(event.target.value)}
        />
      )}
    </Field>
  );
}

export interface Option<Value extends string = string> {
  value: Value;
  label: string;
  about?: string | undefined;
  disabled?: boolean;
}

export function SelectField(
  props: FieldProps & ValueProps<string> & { options: readonly Option[] },
): ReactNode {
  const { value, onChange, options, ...field } = props;
  return (
    <Field {...field}>
      {(control) => (
        <select {...control} value={value} onChange={(event) => onChange(event.target.value)}>
          {options.map((option) => (
            <option key={option.value} value={option.value}>
              {option.label}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

/** Picks how many of some number must agree. */
export function ThresholdField(
  props: ValueProps<number> & { label: string; of: number },
): ReactNode {
  const { label, of, value, onChange } = props;
  const options = Array.from({ length: of }, (_, index) => ({
    value: String(index + 1),
    label: `${index + 1} of ${of}`,
  }));
  return (
    <SelectField
      label={label}
      options={options}
      value={String(value)}
      onChange={(picked) => onChange(Number(picked))}
    />
  );
}

export function Checkbox(props: ValueProps<boolean> & { label: string }): ReactNode {
  return (
    <label className="switch">
      <input
        type="checkbox"
        checked={props.value}
        onChange={(event) => props.onChange(event.target.checked)}
      />
      {props.label}
    </label>
  );
}
