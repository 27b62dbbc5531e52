import type { ReactNode } from 'react';
import type { Quote } from '../wallet/quote';

/** What the operation did on a copy of the chain. */
export function Trial({ quote }: { quote: Quote | undefined }): ReactNode {
  const { cost, how, moves = [] } = quote ?? {};
  return (
    <div className="stack tight" role="status" aria-label="Trial">
      {moves.length > 0 && (
        <div>
          <strong>What will move</strong>
          <ul className="muted small">
            {moves.map((move, at) => (
              <li key={at}>{move}</li>
            ))}
          </ul>
        </div>
      )}
      <div>
        <p className="cluster apart">
          <strong>Your fee</strong>
          {cost ? <span className="figure">{cost}</span> : <span className="spinner" />}
        </p>
        <p className="muted small">{how ?? 'Trying it out…'}</p>
      </div>
    </div>
  );
}
