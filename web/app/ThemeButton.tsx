import type { ReactNode } from 'react';
import { IconButton } from '../ui/Button';

const KEY = 'aa-devnet theme';
const { dataset } = document.documentElement;

/** Without a saved choice, the page follows the system. */
export function restoreTheme(): void {
  const theme = localStorage.getItem(KEY);
  if (theme) dataset.theme = theme;
  else delete dataset.theme;
}

function switchTheme(): void {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const next = (dataset.theme ?? system) === 'dark' ? 'light' : 'dark';
  if (next === system) localStorage.removeItem(KEY);
  else localStorage.setItem(KEY, next);
  restoreTheme();
}

export function ThemeButton(): ReactNode {
  return <IconButton icon="contrast" label="Switch between light and dark" onClick={switchTheme} />;
}
