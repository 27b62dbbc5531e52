import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Button } from './Button';
import { Tile, type IconName } from './Icon';
import { ErrorNotice } from './Notice';

export function Empty(props: { icon: IconName; title: string; children: ReactNode }): ReactNode {
  return (
    <div className="empty">
      <Tile icon={props.icon} />
      <strong>{props.title}</strong>
      <p className="muted small">{props.children}</p>
    </div>
  );
}

function Loading({ children = 'Loading…' }: { children?: ReactNode }): ReactNode {
  return (
    <p className="loading" role="status">
      <span className="spinner" />
      {children}
    </p>
  );
}

interface LoadedProps<Data> {
  query: UseQueryResult<Data>;
  waiting?: string;
  children: (data: Data) => ReactNode;
}

/** Shows a query's data, or that it is loading, or why it failed. Old data outlives an outage. */
export function Loaded<Data>({ query, waiting, children }: LoadedProps<Data>): ReactNode {
  // That a list was empty before an outage does not say that it still is.
  const isInDoubt = query.isError && Array.isArray(query.data) && query.data.length === 0;
  if (query.data !== undefined && !isInDoubt) return children(query.data);
  return query.isError ? <Failed query={query} /> : <Loading>{waiting}</Loading>;
}

export function Failed({ query }: { query: UseQueryResult }): ReactNode {
  return (
    <ErrorNotice error={query.error}>
      <Button onClick={() => void query.refetch()}>Try again</Button>
    </ErrorNotice>
  );
}
