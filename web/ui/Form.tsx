import { createContext, use, useRef, useState, type ReactNode } from 'react';
import { InputError } from '../../harness/client';
import { Button } from './Button';
import { ErrorNotice } from './Notice';

interface FieldFault {
  name: string;
  error: InputError;
}

const FaultContext = createContext<FieldFault | undefined>(undefined);

/** The error of the form's last submission, if its path names this field. */
export function useFieldError(name: string | undefined): InputError | undefined {
  const fault = use(FaultContext);
  return fault?.name === name ? fault?.error : undefined;
}

interface FormProps {
  submit: string;
  onSubmit: () => void | Promise<void>;
  /** Stands beside the submit button. */
  beside?: ReactNode;
  look?: 'primary' | 'plain';
  children?: ReactNode;
}

/** Shows what `onSubmit` throws: an `InputError` at the field that it names, any other below. */
export function Form(props: FormProps): ReactNode {
  const { submit, onSubmit, beside, look = 'primary', children } = props;
  const form = useRef<HTMLFormElement>(null);
  const [busy, setBusy] = useState(false);
  const [failure, setFailure] = useState<{ error: unknown; field?: FieldFault }>();

  function fail(error: unknown): void {
    const name = error instanceof InputError ? error.path.join('.') : '';
    const control = form.current?.elements.namedItem(name);
    if (!(error instanceof InputError && control instanceof HTMLElement)) {
      return setFailure({ error });
    }
    setFailure({ error, field: { name, error } });
    control.focus();
  }

  async function run(): Promise<void> {
    setFailure(undefined);
    setBusy(true);
    try {
      await onSubmit();
    } catch (error) {
      fail(error);
    }
    setBusy(false);
  }

  return (
    <form
      ref={form}
      className="stack"
      noValidate
      onChange={() => setFailure(undefined)}
      // A button such as Max may fill in the field that was at fault.
      onClick={({ target }) =>
        (target as Element).closest('.field button') && setFailure(undefined)
      }
      onSubmit={(event) => {
        event.preventDefault();
        // React would pass it on to a form behind this one's dialog.
        event.stopPropagation();
        if (!busy) void run();
      }}
    >
      <FaultContext value={failure?.field}>{children}</FaultContext>
      {failure && !failure.field && <ErrorNotice error={failure.error} />}
      <div className={beside ? 'cluster apart' : 'cluster end'}>
        {beside}
        <Button look={look} submits busy={busy}>
          {submit}
        </Button>
      </div>
    </form>
  );
}
