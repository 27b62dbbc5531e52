import type { ReactNode } from 'react';

interface TableProps<Item> {
  label: string;
  items: readonly Item[];
  keyOf: (item: Item) => string;
  columns: Record<string, (item: Item) => ReactNode>;
}

/** Scrolls sideways where it is too wide, by keyboard too. */
export function Table<Item>({ label, items, keyOf, columns }: TableProps<Item>): ReactNode {
  return (
    <div className="scroll" role="group" aria-label={label} tabIndex={0}>
      <table>
        <thead>
          <tr>
            {Object.keys(columns).map((heading) => (
              <th key={heading} scope="col">
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {items.map((item) => (
            <tr key={keyOf(item)}>
              {Object.entries(columns).map(([heading, cell]) => (
                <td key={heading}>{cell(item)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
