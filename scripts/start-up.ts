// How the bundle is shaped so that a command starts quickly. `npm run bench -- cold-start` measures it.
import { isBuiltin } from 'node:module';
import { resolve } from 'node:path';
import { normalizePath, type Plugin, type Rolldown } from 'vite';

/** Each entry's path, by its name. The command line's is `cli`. */
type Entries = Record<string, string> & { cli: string };

type ModuleGraph = { getModuleInfo(id: string): { importedIds: readonly string[] } | null };

const START = 'start-';

export function startUpPlugins(entries: Entries): Plugin[] {
  return [requiredModules(), deferredEntries(entries), cachedStartChunks()];
}

/**
 * Each dynamic import would split the modules that every command loads into more files, and Node
 * takes a third of a millisecond to find each. This groups them by the entries that import them.
 */
export function startUpGroup(entries: Entries): Rolldown.CodeSplittingGroup {
  let reach: Set<string>[] | undefined;

  return {
    debugName: 'start-up',
    tags: ['$initial'],
    includeDependenciesRecursively: false,
    name(id, graph) {
      reach ??= Object.values(entries).map((path) => importedBy(path, graph));
      const importers = reach.flatMap((modules, entry) => (modules.has(id) ? entry : []));
      return importers.length > 0 ? START + importers.join('') : null;
    },
  };
}

function importedBy(path: string, graph: ModuleGraph): Set<string> {
  const entry = normalizePath(resolve(path));
  const ids = new Set([entry]);
  for (const id of ids)
    for (const next of graph.getModuleInfo(id)?.importedIds ?? []) ids.add(next);

  ids.delete(entry);
  return ids;
}

/** Makes each other entry a dynamic import, so that `$initial` means what the command line loads. */
function deferredEntries({ cli, ...others }: Entries): Plugin {
  const prefix = '\0entry:';
  const filter = { id: new RegExp(`^${prefix}`) };
  const deferred = Object.entries(others).map(([name, path]) => [name, prefix + path]);

  return {
    name: 'deferred-entries',
    options: (options) => ({ ...options, input: { cli, ...Object.fromEntries(deferred) } }),
    resolveId: { filter, handler: (id) => id },
    load: {
      filter,
      handler: (id) => `await import(${JSON.stringify(resolve(id.slice(prefix.length)))});`,
    },
  };
}

/**
 * Node reads a file much sooner if it is all ASCII. The comment has V8 compile every function at once,
 * so that Node's compile cache holds them all.
 */
function cachedStartChunks(): Plugin {
  const escaped = (unit: string): string =>
    `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;

  return {
    name: 'cached-start-chunks',
    generateBundle(_options, bundle) {
      for (const chunk of Object.values(bundle)) {
        if (chunk.type === 'chunk' && chunk.name.startsWith(START))
          chunk.code = `//# allFunctionsCalledOnLoad\n${chunk.code.replace(/[\x80-\uffff]/g, escaped)}`;
      }
    },
  };
}

/**
 * Importing one of Node's modules runs each of its getters, and some of those load much more, such as
 * Web Crypto. Importing a CommonJS package parses it twice. Requiring them does neither, and those that
 * few commands use are required only when an export is read.
 */
function requiredModules(): Plugin {
  const required =
    /^(better-sqlite3|node:(child_process|crypto|fs|process|stream(\/promises|\/consumers)?|util))$/;
  const seldomUsed = /child_process|stream\//;
  const prefix = '\0required:';

  function codeOf(name: string): string {
    if (!isBuiltin(name))
      return `import { createRequire } from 'node:module';
        export default createRequire(import.meta.url)('${name}');`;

    const loaded = `process.getBuiltinModule('${name}')`;
    if (!seldomUsed.test(name)) return `module.exports = ${loaded};`;

    return `for (const key of ${JSON.stringify(Object.keys(process.getBuiltinModule(name) ?? {}))})
      Object.defineProperty(exports, key, { enumerable: true, get: () => ${loaded}[key] });`;
  }

  return {
    name: 'required-modules',
    enforce: 'pre',
    options: ({ external, ...options }) => ({
      ...options,
      external: (external as (string | RegExp)[]).filter((id) => !required.test(`${id}`)),
    }),
    resolveId: { filter: { id: required }, handler: (id) => prefix + id },
    load: {
      filter: { id: new RegExp(`^${prefix}`) },
      handler: (id) => codeOf(id.slice(prefix.length)),
    },
  };
}
