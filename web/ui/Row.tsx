import type { ReactNode } from 'react';

interface RowProps {
  lead: ReactNode;
  title: ReactNode;
  /** The lines under the title. */
  children?: ReactNode;
  end?: ReactNode;
}

/** An item of a `<ul className="rows">`. */
export function Row({ lead, title, children, end }: RowProps): ReactNode {
  return (
    <li className="row">
      {lead}
      <div className="row-text">
        <strong>{title}</strong>
        {children && <div className="muted small">{children}</div>}
      </div>
      {end && <div className="row-end">{end}</div>}
    </li>
  );
}
