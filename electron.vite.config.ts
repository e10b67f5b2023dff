import { resolve } from 'node:path';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'electron-vite';
import type { Plugin } from 'vite';

/**
 * viem checks each address that it encodes against a cache, and a hit deletes the entry and adds it
 * again. Among thousands of recipients, V8 then searches a token's deleted entries at every look-up.
 * Without that method, the cache drops its oldest entry instead of its least used.
 */
const plainAddressCache: Plugin = {
  name: 'plain-address-cache',
  transform: {
    filter: { id: /viem[\\/]_esm[\\/]utils[\\/]lru\.js$/ },
    handler: (code) => `${code}\ndelete LruMap.prototype.get;`,
  },
};

// `dependencies` holds only what has native files. The rest is bundled, which starts far sooner.
export default defineConfig({
  main: {
    plugins: [plainAddressCache],
    resolve: {
      alias: [
        // Its build for Node declares a `require` of its own, which clashes with the bundler's.
        { find: /^fflate$/, replacement: 'fflate/browser' },
        { find: /^node-fetch$/, replacement: resolve('src/main/builtin-fetch.ts') },
      ],
    },
    build: {
      rolldownOptions: {
        input: {
          cli: 'src/main/hosts/cli/main.ts',
          electron: 'src/main/hosts/electron/main.ts',
          'electron-desk': 'src/main/hosts/electron/processes/desk.ts',
          'electron-practice': 'src/main/hosts/electron/processes/practice.ts',
          practice: 'src/main/practice/main.ts',
          'practice-ton': 'src/main/practice/ton/worker.ts',
          tonconnect: 'src/main/signers/tonconnect/worker.ts',
        },
      },
    },
  },
  preload: {
    build: {
      rolldownOptions: {
        input: { preload: 'src/main/hosts/electron/preload.ts' },
        // Electron loads a sandboxed preload only as CommonJS.
        output: { format: 'cjs', entryFileNames: '[name].cjs' },
      },
    },
  },
  renderer: {
    plugins: [react()],
    build: { minify: true, assetsInlineLimit: 0, chunkSizeWarningLimit: 1500 },
  },
});
