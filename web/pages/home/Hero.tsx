import type { ReactNode } from 'react';
import { useAccountState, useApp, useBalance } from '../../app/hooks';
import { linkTo } from '../../app/routes';
import { Button } from '../../ui/Button';
import { Copyable } from '../../ui/Copyable';
import { Icon } from '../../ui/Icon';
import { ErrorNotice } from '../../ui/Notice';
import { useAction } from '../../ui/toasts';
import { AS_BALANCE, formatAmount } from '../../wallet/amounts';
import type { SavedAccount } from '../../wallet/vault';

export function Hero({ account }: { account: SavedAccount }): ReactNode {
  const { devnet, directory } = useApp();
  const balance = useBalance(directory.native, account.address).data;
  const { data: state, error } = useAccountState(account);
  const faucet = useAction(async () => {
    const { balance, tokens } = await devnet.call('console_faucet', account.address);
    const token = directory.setup.token;
    return `Received ${formatAmount(BigInt(balance), directory.native)} and ${formatAmount(BigInt(tokens), token)}`;
  });
  return (
    <>
      <section className="hero" aria-label="Account">
        <div>
          <p className="muted">{directory.nameOf(account.address)}</p>
          <p className="hero-balance">
            {balance === undefined ? '…' : formatAmount(balance, directory.native, AS_BALANCE)}
          </p>
          <Copyable text={account.address} what="address" />
          {state?.deployed === false && (
            <p className="muted small">
              Not deployed yet. It can receive funds now, and its first operation deploys it.
            </p>
          )}
        </div>
        <div className="cluster">
          <a className="button primary" href={linkTo('send')}>
            <Icon name="send" />
            Send
          </a>
          <Button icon="drop" {...faucet}>
            Get test funds
          </Button>
        </div>
      </section>
      {error && !state && (
        <ErrorNotice error={error}>
          <a href={linkTo('welcome')}>Create another account</a>
        </ErrorNotice>
      )}
    </>
  );
}
