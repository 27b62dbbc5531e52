import type { ReactNode } from 'react';
import { Icon, type IconName } from './Icon';

interface ButtonProps {
  children: ReactNode;
  look?: 'primary' | 'plain' | 'quiet' | 'bare';
  icon?: IconName;
  /** The accessible name, where the text alone does not say what the button acts on. */
  label?: string;
  submits?: boolean;
  busy?: boolean;
  disabled?: boolean;
  onClick?: () => void;
}

/** It stays focusable while it is busy or disabled, so that the keyboard keeps its place. */
export function Button(props: ButtonProps): ReactNode {
  const { children, look = 'plain', icon, label, submits, busy, disabled, onClick } = props;
  const isOff = Boolean(busy) || Boolean(disabled);
  return (
    <button
      type={submits ? 'submit' : 'button'}
      className={`button ${look}`}
      aria-label={label}
      title={look === 'bare' ? label : undefined}
      aria-disabled={isOff}
      onClick={(event) => (isOff ? event.preventDefault() : onClick?.())}
    >
      {busy ? <span className="spinner" /> : icon && <Icon name={icon} />}
      {children}
    </button>
  );
}

export function IconButton(props: {
  icon: IconName;
  label: string;
  onClick: () => void;
}): ReactNode {
  return (
    <Button look="bare" {...props}>
      {null}
    </Button>
  );
}
