import type { ReactNode } from 'react';
import { IconButton } from '../ui/Button';

const KEY = 'aa-devnet theme';
const { dataset } = document.documentElement;

/** Without a saved choice, the page follows the system. */
export function restoreTheme(): void {
  const theme = localStorage.getItem(KEY);
  if (theme) dataset.theme = theme;
}

function switchTheme(): void {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  dataset.theme = (dataset.theme ?? system) === 'dark' ? 'light' : 'dark';
  if (dataset.theme === system) localStorage.removeItem(KEY);
  else localStorage.setItem(KEY, dataset.theme);
}

export function ThemeButton(): ReactNode {
  return <IconButton icon="contrast" label="Switch between light and dark" onClick={switchTheme} />;
}
