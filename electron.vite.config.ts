import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'electron-vite';
import { normalizePath, type Plugin } from 'vite';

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

/**
 * Importing one of these runs each of its getters, and some of those load much more, such as Web
 * Crypto. `process.getBuiltinModule` does not.
 */
function lazyBuiltins(): Plugin {
  const builtin = /^node:(crypto|fs|process|stream|util)$/;
  const prefix = '\0builtin:';

  return {
    name: 'lazy-builtins',
    enforce: 'pre',
    options: ({ external, ...options }) => ({
      ...options,
      external: (external as (string | RegExp)[]).filter((id) => !builtin.test(`${id}`)),
    }),
    resolveId: { filter: { id: builtin }, handler: (id) => prefix + id },
    load: {
      filter: { id: new RegExp(`^${prefix}`) },
      handler: (id) => `module.exports = process.getBuiltinModule('${id.slice(prefix.length)}');`,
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

type ModuleGraph = { getModuleInfo(id: string): { importedIds: readonly string[] } | null };

/**
 * Each dynamic import would split the modules that every command loads into more files, and Node
 * takes a third of a millisecond to find each. This groups them by the entries that need them.
 */
function startUpChunks(): (id: string, graph: ModuleGraph) => string | null {
  let reach: [entry: string, modules: Set<string>][] | undefined;

  function importedBy(path: string, graph: ModuleGraph): Set<string> {
    const ids = new Set([normalizePath(resolve(path))]);
    for (const id of ids) {
      // A library that shares code with one outside the group would make two chunks import each other.
      const imports = graph.getModuleInfo(id)?.importedIds ?? [];
      for (const next of imports)
        if (!/node_modules\/(?!kysely\/|commander\/)/.test(next)) ids.add(next);
    }
    ids.delete(normalizePath(resolve(path)));
    return ids;
  }

  return (id, graph) => {
    reach ??= Object.entries(ENTRIES).map(([name, path]) => [name, importedBy(path, graph)]);
    const entries = reach.flatMap(([name, modules]) => (modules.has(id) ? name : []));
    return entries.includes('cli')
      ? `start-${entries.map((name) => Object.keys(ENTRIES).indexOf(name)).join('')}`
      : null;
  };
}

// `dependencies` holds only what has native files. The rest is bundled, which starts far sooner.
export default defineConfig({
  main: {
    plugins: [plainAddressCache(), lazyBuiltins()],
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
          codeSplitting: {
            groups: [
              {
                debugName: 'start-up',
                name: startUpChunks(),
                includeDependenciesRecursively: false,
              },
            ],
          },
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
