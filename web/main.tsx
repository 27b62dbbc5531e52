import './jitless';
import { QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { App } from './app/App';
import { Guard } from './app/Guard';
import { queries } from './app/queries';
import { backClosesDialogs } from './app/routes';
import { restoreTheme } from './app/ThemeButton';
import './styles/index.css';

backClosesDialogs();
createRoot(document.getElementById('root') as HTMLElement).render(
  <QueryClientProvider client={queries}>
    <Guard>
      <App />
    </Guard>
  </QueryClientProvider>,
);
// Last, since it throws where storage is turned off, and the page must be there to say so.
restoreTheme();
