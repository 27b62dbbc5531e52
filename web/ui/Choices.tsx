import { useId, type ReactNode } from 'react';
import type { Option } from './fields';

interface ChoicesProps<Value extends string> {
  legend: string;
  options: readonly Option<Value>[];
  chosen: readonly Value[];
  /** Whether these are checkboxes, not radio buttons. */
  several?: boolean;
  disabled?: boolean;
  onPick: (value: Value) => void;
}

export function Choices<Value extends string>(props: ChoicesProps<Value>): ReactNode {
  const { legend, options, chosen, several, disabled, onPick } = props;
  const group = useId();
  return (
    <fieldset disabled={disabled}>
      <legend>{legend}</legend>
      <div className="choices">
        {options.map(({ value, label, about, disabled: isOff }) => (
          <label key={value} className="choice">
            <input
              type={several ? 'checkbox' : 'radio'}
              name={group}
              disabled={isOff}
              checked={chosen.includes(value)}
              onChange={() => onPick(value)}
            />
            <span>
              <strong>{label}</strong>
              {about && <span className="muted small">{about}</span>}
            </span>
          </label>
        ))}
      </div>
    </fieldset>
  );
}

/** The list with this item, or without it if it was there. */
export function toggled<Item>(list: readonly Item[], item: Item): Item[] {
  return list.includes(item) ? list.filter((other) => other !== item) : [...list, item];
}
