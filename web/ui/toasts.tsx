import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Store } from '../wallet/store';
import { IconButton } from './Button';
import { ErrorNotice, Notice } from './Notice';
import { useStore } from './use-store';

type Toast = { done: string } | { error: unknown };

const SHOWN_FOR = 5000;
const current = new Store<Toast | undefined>(undefined);

/** Good news goes by itself; an error stays until it is dismissed, replaced or out of date. */
export function toast(shown: Toast): void {
  current.set(shown);
  if ('error' in shown) return;
  setTimeout(() => current.get() === shown && current.set(undefined), SHOWN_FOR);
}

export function dismissError(): void {
  if ('error' in (current.get() ?? {})) current.set(undefined);
}

export function Toasts(): ReactNode {
  const shown = useStore(current);
  const end = <IconButton icon="close" label="Dismiss" onClick={() => current.set(undefined)} />;
  return (
    <div className="toasts" aria-live="polite">
      {shown && 'done' in shown && <Notice tone="good" title={shown.done} end={end} />}
      {shown && 'error' in shown && <ErrorNotice error={shown.error} end={end} />}
    </div>
  );
}

/** The props of a button that runs an action, and tells in a toast what it says or throws. */
export function useAction(action: () => Promise<string | undefined>): {
  busy: boolean;
  onClick: () => void;
} {
  const { isPending, mutate } = useMutation({
    mutationFn: action,
    onSuccess: (done) => (done === undefined ? current.set(undefined) : toast({ done })),
    onError: (error) => toast({ error }),
  });
  return { busy: isPending, onClick: () => mutate() };
}
