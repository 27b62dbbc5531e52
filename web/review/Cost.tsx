import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Notice } from '../ui/Notice';
import { Failed } from '../ui/states';
import type { Quote } from '../wallet/quote';

export function Cost({ query }: { query: UseQueryResult<Quote> }): ReactNode {
  if (query.isError) return <Failed query={query} />;
  const { cost, how, warning } = query.data ?? {};
  return (
    <>
      <div role="status" aria-label="Cost">
        <p className="cluster apart">
          <strong>Your fee</strong>
          {cost ? <span className="figure">{cost}</span> : <span className="spinner" />}
        </p>
        <p className="muted small">{how ?? 'Trying it out…'}</p>
      </div>
      {warning && (
        <Notice tone="warn" title="The account may not have enough">
          <p>{warning} Get test funds, or let the sponsor pay.</p>
        </Notice>
      )}
    </>
  );
}
