import { useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import {
  describeItem,
  hasFailed,
  holdsFailure,
  type CallTrace,
  type TraceFrame,
  type TraceItem,
  stackRows,
} from '../../../harness/client';
import { LIVE, useApp, useSaved } from '../../app/hooks';
import { Card } from '../../ui/Card';
import { Notice } from '../../ui/Notice';
import { Checkbox } from '../../ui/fields';
import { Loaded } from '../../ui/states';
import type { Summary } from '../../wallet/summary';
import { localTrace, shareAbis } from '../../wallet/trace';

const WIDTH = 100;

interface View {
  withStorage: boolean;
}

/** The phases around the execution start closed, unless they lead to a failure. */
function Frame({ frame, withStorage }: View & { frame: TraceFrame }): ReactNode {
  const text = describeItem(frame, WIDTH);
  return (
    <details open={(frame.phase ?? 'execution') === 'execution' || holdsFailure(frame)}>
      <summary className={hasFailed(frame) ? 'reason' : undefined}>
        {frame.phase ? <strong>{text}</strong> : text}
      </summary>
      <Items items={frame.items} withStorage={withStorage} />
      <Stack frame={frame} />
    </details>
  );
}

function Stack({ frame }: { frame: TraceFrame }): ReactNode {
  const rows = stackRows(frame);
  if (rows.length === 0) return null;
  return (
    <ul aria-label="Rust call stack">
      {rows.map(({ text, source }, at) => (
        <li key={at} className="trace-line">
          <div className="muted">{text}</div>
          {source && <div className="trace-source">{source}</div>}
        </li>
      ))}
    </ul>
  );
}

function Items({ items, ...view }: View & { items: TraceItem[] }): ReactNode {
  return (
    <ul>
      {items.map((item, at) => {
        if (item.type === 'storage' && !view.withStorage && !item.violates) return null;
        return item.type === 'frame' ? (
          <li key={at}>
            <Frame frame={item} {...view} />
          </li>
        ) : (
          <li key={at} className={hasFailed(item) ? 'trace-line reason' : 'trace-line muted'}>
            {describeItem(item, WIDTH)}
          </li>
        );
      })}
    </ul>
  );
}

export function Trace({ hash, block }: Pick<Summary, 'hash' | 'block'>): ReactNode {
  const { bundler, devnet, directory } = useApp();
  const saved = useSaved();
  const [withStorage, setWithStorage] = useState(false);
  const trace = useQuery({
    // What was mined stays as it is. What would run changes with the chain.
    queryKey: block ? ['trace', hash, block, saved.contracts.length] : [LIVE, 'trace', hash],
    async queryFn() {
      await shareAbis(devnet, saved);
      return (await bundler.request('debug_bundler_traceUserOperation', hash)) as CallTrace;
    },
  });
  const problem = trace.data?.problem;
  if (problem !== undefined) {
    return (
      <Card title="Trace">
        <Notice tone="warn" title="There is no trace">
          <p>{problem}</p>
        </Notice>
      </Card>
    );
  }
  return (
    <Card
      title="Trace"
      about={`${block ? 'What ran on chain' : 'A simulation, since it has not run'}. The figures in brackets are ref_time.`}
      actions={<Checkbox label="Show storage" value={withStorage} onChange={setWithStorage} />}
    >
      <Loaded query={trace} waiting="Tracing…">
        {({ roots }) => (
          <div className="trace">
            <Items
              items={roots.map((root) => localTrace(root, directory))}
              withStorage={withStorage}
            />
          </div>
        )}
      </Loaded>
    </Card>
  );
}
