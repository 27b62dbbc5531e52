import { defineConfig } from 'vite';
import { notices } from './notices.mjs';

export default defineConfig({
  plugins: [notices()],
  esbuild: { jsx: 'automatic' },
  build: {
    outDir: '../dist/web',
    emptyOutDir: true,
    target: 'es2022',
    modulePreload: false,
    reportCompressedSize: false,
    // One file of about a megabyte, and it comes from this machine.
    chunkSizeWarningLimit: 1500,
    rollupOptions: {
      onwarn(warning, warn) {
        // Libraries mark their files for server rendering, which we do not do.
        if (!warning.id?.includes('node_modules')) warn(warning);
      },
    },
  },
});
