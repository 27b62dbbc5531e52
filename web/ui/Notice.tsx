import type { ReactNode } from 'react';
import { explain } from '../wallet/explain';
import { Icon } from './Icon';

export type Tone = 'neutral' | 'info' | 'good' | 'warn' | 'bad';

const ICONS = {
  neutral: 'info',
  info: 'info',
  good: 'check',
  warn: 'alert',
  bad: 'alert',
} as const;

interface NoticeProps {
  tone: Tone;
  title: string;
  children?: ReactNode;
  end?: ReactNode;
}

export function Notice({ tone, title, children, end }: NoticeProps): ReactNode {
  return (
    <div className={`notice ${tone}`} role={tone === 'bad' ? 'alert' : 'status'}>
      <Icon name={ICONS[tone]} />
      <div className="notice-text">
        <strong>{title}</strong>
        {children}
      </div>
      {end}
    </div>
  );
}

/** Says what happened, and what to do. */
export function ErrorNotice(props: {
  error: unknown;
  children?: ReactNode;
  end?: ReactNode;
}): ReactNode {
  const { what, next, detail } = explain(props.error);
  return (
    <Notice tone="bad" title={what} end={props.end}>
      {next && <p>{next}</p>}
      {detail && <p className="muted mono">{detail}</p>}
      {props.children}
    </Notice>
  );
}

export function Badge({ tone, children }: { tone: Tone; children: ReactNode }): ReactNode {
  return <span className={`badge ${tone}`}>{children}</span>;
}
