import type { ReactNode } from 'react';
import type { CallWords } from '../wallet/describe-call';

export function ActionList({ actions }: { actions: readonly CallWords[] }): ReactNode {
  return (
    <ol className="steps" aria-label="Actions">
      {actions.map(({ text, detail }, at) => (
        <li key={at}>
          <div>
            <strong>{text}</strong>
            {detail && <p className="muted small">{detail}</p>}
          </div>
        </li>
      ))}
    </ol>
  );
}
