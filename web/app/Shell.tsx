import { useEffect, useRef, type ReactNode } from 'react';
import { AccountAlerts } from '../pages/security/AccountAlerts';
import { Icon, type IconName } from '../ui/Icon';
import { Badge, Notice } from '../ui/Notice';
import { dismissError } from '../ui/toasts';
import { useStore } from '../ui/use-store';
import { listOf } from '../wallet/words';
import { AccountMenu } from './AccountMenu';
import { useApp, useCurrentAccount, useHead } from './hooks';
import { unreachable } from './queries';
import { linkTo, useRoute, type PageName } from './routes';
import { ThemeButton } from './ThemeButton';

const SECTIONS: [PageName, string, IconName][] = [
  ['wallet', 'Wallet', 'wallet'],
  ['send', 'Send', 'send'],
  ['security', 'Security', 'shield'],
  ['history', 'History', 'clock'],
  ['devnet', 'Devnet', 'blocks'],
];

function Navigation(): ReactNode {
  const route = useRoute();
  return (
    <nav className="nav" aria-label="Sections">
      <ul>
        {SECTIONS.map(([page, label, icon]) => (
          <li key={page}>
            <a href={linkTo(page)} aria-current={page === route.page ? 'page' : undefined}>
              <Icon name={icon} />
              {label}
            </a>
          </li>
        ))}
      </ul>
    </nav>
  );
}

/** What is around every page. */
export function Shell({ children }: { children: ReactNode }): ReactNode {
  const main = useRef<HTMLElement>(null);
  const account = useCurrentAccount();
  const lost = [...new Set([...useStore(useApp().lost), ...useStore(unreachable)])];
  const head = useHead();
  const isOffline = lost.length > 0;
  const { page } = useRoute();
  useEffect(dismissError, [page, isOffline]);
  return (
    <div className="shell">
      <header className="top">
        <button type="button" className="button skip" onClick={() => main.current?.focus()}>
          Skip to the content
        </button>
        <a className="brand" href={linkTo('wallet')}>
          <img src="/icon.svg" alt="" width="28" height="28" />
          <span className="wide-only">aa-devnet</span>
        </a>
        <div className="cluster end">
          {isOffline && <Badge tone="bad">Offline</Badge>}
          {!isOffline && head && <Badge tone="good">Block {head.number}</Badge>}
          <ThemeButton />
          {account && <AccountMenu current={account} />}
        </div>
      </header>
      <Navigation />
      <main className="main stack" ref={main} tabIndex={-1}>
        {isOffline && (
          <Notice tone="bad" title={`Lost the connection to ${listOf(lost)}`}>
            <p>
              What you see may be out of date. Check that <code>aa-devnet up</code> is running; this
              page reconnects by itself.
            </p>
          </Notice>
        )}
        <AccountAlerts />
        {children}
      </main>
    </div>
  );
}
