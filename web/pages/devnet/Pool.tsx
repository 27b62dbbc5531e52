import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { useApp, useLive } from '../../app/hooks';
import { Button } from '../../ui/Button';
import { Card } from '../../ui/Card';
import { Checkbox } from '../../ui/fields';
import { Empty, Loaded } from '../../ui/states';
import { toast, useAction } from '../../ui/toasts';
import { bundleNow } from '../../wallet/bundling';
import { OperationList } from '../history/OperationList';

const MAX_SHOWN = 20;

function ModeSwitch(): ReactNode {
  const { bundler } = useApp();
  const health = useLive(['health'], () => bundler.request('aa_getHealth'));
  // A mutation tells of its start a moment late, and the box would jump back meanwhile.
  const [wanted, setWanted] = useState<boolean>();
  const change = useMutation({
    mutationFn: (isAuto: boolean) =>
      bundler.request('debug_bundler_setBundlingMode', isAuto ? 'auto' : 'manual'),
    onSuccess: () => health.refetch(),
    onError: (error) => toast({ error }),
    onSettled: () => setWanted(undefined),
  });
  if (!health.data) return null;
  return (
    <Checkbox
      label="Bundle automatically"
      value={wanted ?? health.data.mode === 'auto'}
      onChange={(isAuto) => {
        setWanted(isAuto);
        change.mutate(isAuto);
      }}
    />
  );
}

export function Pool(): ReactNode {
  const { bundler } = useApp();
  const pool = useLive(['pool'], () => bundler.request('aa_getPool'));
  const bundling = useAction(() => bundleNow(bundler));
  return (
    <Card
      title="Pool"
      about="Operations that wait for a bundle."
      actions={
        <>
          <ModeSwitch />
          <Button look="primary" {...bundling}>
            Bundle now
          </Button>
        </>
      }
    >
      <Loaded query={pool}>
        {(waiting) =>
          waiting.length === 0 ? (
            <Empty icon="blocks" title="The pool is empty">
              Turn automatic bundling off to see operations wait here.
            </Empty>
          ) : (
            <>
              <OperationList operations={waiting.slice(0, MAX_SHOWN)} withSenders />
              {waiting.length > MAX_SHOWN && (
                <p className="muted">And {waiting.length - MAX_SHOWN} more.</p>
              )}
            </>
          )
        }
      </Loaded>
    </Card>
  );
}
