import type { ReactNode } from 'react';
import { Badge, Notice, type Extras, type Tone } from '../ui/Notice';
import type { Summary } from '../wallet/summary';

/** What is known of an operation. The bundler has not yet said anything of one that is only signed. */
export type Standing = Partial<Omit<Summary, 'status'>> & {
  status: Summary['status'] | 'signed' | 'unreachable';
};

const STATUSES: Record<Standing['status'], { label: string; tone: Tone; meaning: string }> = {
  signed: {
    label: 'Sending',
    tone: 'info',
    meaning: 'It is signed and saved in this browser, and on its way to the bundler.',
  },
  unreachable: {
    label: 'The bundler does not answer',
    tone: 'warn',
    meaning:
      'The wallet keeps asking, even after a reload. Do not make it again: this same operation is sent until it ends, and is paid only once.',
  },
  pending: {
    label: 'Pending',
    tone: 'warn',
    meaning: 'The bundler has accepted it, and it waits for the next bundle.',
  },
  submitted: {
    label: 'Pending',
    tone: 'warn',
    meaning: 'It is in a bundle that waits for a block.',
  },
  included: { label: 'Included', tone: 'good', meaning: 'Every action took effect.' },
  failed: {
    label: 'Failed',
    tone: 'bad',
    meaning: 'None of its actions took effect.',
  },
  dropped: {
    label: 'Dropped',
    tone: 'neutral',
    meaning: 'It never reached the chain, and nothing was charged. You can send it again.',
  },
  unknown: {
    label: 'Unknown',
    tone: 'neutral',
    meaning: 'The bundler does not know it. The devnet may have been restarted or restored.',
  },
};

export function StatusBadge({ status }: Pick<Summary, 'status'>): ReactNode {
  return <Badge tone={STATUSES[status].tone}>{STATUSES[status].label}</Badge>;
}

export function StatusNotice(props: Extras & { summary: Standing }): ReactNode {
  const { summary, children, ...extras } = props;
  const { label, tone, meaning } = STATUSES[summary.status];
  const { block, reason, fee, moves = [] } = summary;
  return (
    <Notice tone={tone} title={block ? `${label} in block ${block.number}` : label} {...extras}>
      {reason && <p>{reason}.</p>}
      <p>{meaning}</p>
      {moves.length > 0 && <p className="muted small">Moved: {moves.join('; ')}</p>}
      {fee && <p className="muted small">Fee: {fee}</p>}
      {children}
    </Notice>
  );
}
