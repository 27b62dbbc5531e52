import type { ReactNode } from 'react';
import { inChainPrefix } from '../wallet/address-prefix';
import { IconButton } from './Button';
import { useAction } from './toasts';

/** An address or a hash in full, with a button that copies it. `what` names it: "address". */
export function Copyable({ text, what }: { text: string; what: string }): ReactNode {
  const shown = inChainPrefix(text);
  const { onClick } = useCopy(shown, what);
  return (
    <span className="copyable">
      <code>{shown}</code>
      <IconButton icon="copy" label={`Copy the ${what}`} onClick={onClick} />
    </span>
  );
}

export function useCopy(text: string, what: string): ReturnType<typeof useAction> {
  return useAction(async () => {
    await navigator.clipboard.writeText(text);
    return `Copied the ${what}`;
  });
}
