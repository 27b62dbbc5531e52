import type { ReactNode } from 'react';
import { inChainPrefix } from '../wallet/address-prefix';
import { explain, type Explanation } from '../wallet/explain';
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
  /** Says what it is about, where the page does not. */
  subject?: ReactNode;
  children?: ReactNode;
  end?: ReactNode;
}

export function Notice({ tone, title, subject, children, end }: NoticeProps): ReactNode {
  return (
    <div className={`notice ${tone}`} role={tone === 'bad' ? 'alert' : 'status'}>
      <Icon name={ICONS[tone]} />
      <div className="notice-text">
        <strong>{title}</strong>
        {subject}
        {children}
      </div>
      {end}
    </div>
  );
}

export type Extras = Pick<NoticeProps, 'subject' | 'children' | 'end'>;

/** Says what happened, and what to do. */
export function ProblemNotice(props: Extras & { problem: Explanation }): ReactNode {
  const { problem, children, ...extras } = props;
  const { what, next, detail } = problem;
  return (
    <Notice tone="bad" title={inChainPrefix(what)} {...extras}>
      {next && <p>{inChainPrefix(next)}</p>}
      {detail && <p className="muted mono">{inChainPrefix(detail)}</p>}
      {children}
    </Notice>
  );
}

export function ErrorNotice({ error, ...extras }: Extras & { error: unknown }): ReactNode {
  return <ProblemNotice problem={explain(error)} {...extras} />;
}

export function Badge({ tone, children }: { tone: Tone; children: ReactNode }): ReactNode {
  return <span className={`badge ${tone}`}>{children}</span>;
}
