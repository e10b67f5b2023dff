import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'electron-vite';
import type { Plugin } from 'vite';
import { startUpGroup, startUpPlugins } from './scripts/start-up.ts';
import { recordChunks } from './scripts/third-party/chunks.ts';

/**
 * viem checks each address that it encodes against a cache, and a hit deletes the entry and adds it
 * again. Among thousands of recipients, V8 then searches a token's deleted entries at every look-up.
 * Without that method, the cache drops its oldest entry instead of its least used.
 * The build fails if a new viem no longer fits this patch.
 */
function plainAddressCache(): Plugin {
  const advice = 'Update plainAddressCache in electron.vite.config.ts, or remove it.';
  let isPatched = false;

  return {
    name: 'plain-address-cache',
    transform: {
      filter: { id: /viem[\\/]_esm[\\/]utils[\\/]lru\.js$/ },
      async handler(code, id) {
        const { LruMap } = await import(pathToFileURL(id).href);
        if (!Object.hasOwn(LruMap?.prototype ?? {}, 'get') || !(new LruMap(1) instanceof Map))
          this.error(`viem's LruMap is no longer a Map with its own get(). ${advice}`);

        isPatched = true;
        return `${code}\ndelete LruMap.prototype.get;`;
      },
    },
    buildEnd(error) {
      if (!error && !isPatched) this.error(`viem's utils/lru.js is not in the bundle. ${advice}`);
    },
  };
}

const ENTRIES = {
  cli: 'src/main/hosts/cli/main.ts',
  electron: 'src/main/hosts/electron/main.ts',
  'electron-desk': 'src/main/hosts/electron/processes/desk.ts',
  'electron-practice': 'src/main/hosts/electron/processes/practice.ts',
  practice: 'src/main/practice/main.ts',
  'practice-ton': 'src/main/practice/ton/worker.ts',
  tonconnect: 'src/main/signers/tonconnect/worker.ts',
};

// `dependencies` holds only what has native files. The rest is bundled, which starts far sooner.
export default defineConfig({
  main: {
    plugins: [plainAddressCache(), ...startUpPlugins(ENTRIES), recordChunks('main')],
    resolve: {
      alias: [
        // Its build for Node declares a `require` of its own, which clashes with the bundler's.
        { find: /^fflate$/, replacement: 'fflate/browser' },
        { find: /^node-fetch$/, replacement: resolve('src/main/builtin-fetch.ts') },
      ],
    },
    build: {
      rolldownOptions: {
        input: ENTRIES,
        output: {
          comments: { jsdoc: false },
          codeSplitting: { groups: [startUpGroup(ENTRIES)] },
        },
      },
    },
  },
  preload: {
    plugins: [recordChunks('preload')],
    build: {
      rolldownOptions: {
        input: { preload: 'src/main/hosts/electron/preload.ts' },
        // Electron loads a sandboxed preload only as CommonJS.
        output: { format: 'cjs', entryFileNames: '[name].cjs' },
      },
    },
  },
  renderer: {
    plugins: [react(), recordChunks('renderer')],
    build: { minify: true, assetsInlineLimit: 0, chunkSizeWarningLimit: 1500 },
  },
});
