import { useEffect, useId, useRef, useState, type ComponentProps, type ReactNode } from 'react';
import { createPortal } from 'react-dom';
import { Button, IconButton } from './Button';

interface DialogProps {
  title: string;
  onClose: () => void;
  children: ReactNode;
}

/** What opened each dialog, and then what opened those under it, which may close first. */
const openers = new WeakMap<Element, (Element | null)[]>();

/** Closes the dialog on top, as Escape would. Tells whether there was one. */
export function closeTopDialog(): boolean {
  const top = [...document.querySelectorAll<HTMLDialogElement>('dialog[open]')].at(-1);
  top?.close();
  return top !== undefined;
}

/** A modal, open for as long as it is rendered. The browser keeps the focus in it. */
export function Dialog({ title, onClose, children }: DialogProps): ReactNode {
  const id = useId();
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => {
    const own = dialog.current;
    if (!own) return;
    const opener = document.activeElement;
    const under = opener?.closest('dialog');
    const candidates = [opener, ...((under && openers.get(under)) ?? [])];
    openers.set(own, candidates);
    own.showModal();
    own.querySelector<HTMLElement>('.field input')?.focus();
    return () => {
      const back = [...candidates, document.querySelector('h1')].find((it) => it?.isConnected);
      if (back instanceof HTMLElement) back.focus();
    };
  }, []);
  return createPortal(
    <dialog ref={dialog} aria-labelledby={id} onClose={onClose}>
      <div className="stack">
        <header>
          <h2 id={id}>{title}</h2>
          <IconButton icon="close" label="Close" onClick={onClose} />
        </header>
        {children}
      </div>
    </dialog>,
    document.body,
  );
}

interface DialogButtonProps extends Pick<ComponentProps<typeof Button>, 'look' | 'icon'> {
  text: string;
  /** By default the button's text. */
  title?: string;
  children: (close: () => void) => ReactNode;
}

export function DialogButton({ text, title, children, ...look }: DialogButtonProps): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const close = (): void => setOpen(false);
  return (
    <>
      <Button {...look} onClick={() => setOpen(true)}>
        {text}
      </Button>
      {isOpen && (
        <Dialog title={title ?? text} onClose={close}>
          {children(close)}
        </Dialog>
      )}
    </>
  );
}
