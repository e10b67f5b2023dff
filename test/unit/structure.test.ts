// Rules about the source's shape that the linter cannot state.
import { globSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';

const ROOT = new URL('../../', import.meta.url);

const SOURCES = globSync('src/**/*.{ts,tsx}', { cwd: ROOT }).map((found) => {
  const path = found.replaceAll('\\', '/');
  const text = readFileSync(new URL(path, ROOT), 'utf8');
  const imports = [...text.matchAll(/(?:from |import\()'(\.[^']+)'/g)].map(([, target]) =>
    posix.join(posix.dirname(path), target!),
  );
  return { path, text, imports };
});

type Import = [from: string, to: string];

/** An import between two files, as one between the siblings that hold them. */
function betweenSiblings([from, to]: Import): Import {
  const [a, b] = [from.split('/'), to.split('/')];
  const depth = a.findIndex((part, index) => part !== b[index]) + 1;
  return [a.slice(0, depth).join('/'), b.slice(0, depth).join('/')];
}

/** The imports that remain once all that leads to no loop is taken away. */
function loopsAmong(imports: Import[]): string[] {
  let left = imports.map(betweenSiblings);

  for (let before = Infinity; left.length < before; ) {
    before = left.length;
    const [importers, imported] = [0, 1].map((end) => new Set(left.map((each) => each[end])));
    left = left.filter(([from, to]) => imported!.has(from) && importers!.has(to));
  }
  return [...new Set(left.map(([from, to]) => `${from} imports ${to}`))];
}

test('a loop between two folders is found, though no file is in one', () => {
  const imports: Import[] = [
    ['x/a/one.ts', 'x/b/one.ts'],
    ['x/b/two.ts', 'x/a/two.ts'],
    ['x/c.ts', 'x/a/one.ts'],
  ];
  expect(loopsAmong(imports)).toEqual(['x/a imports x/b', 'x/b imports x/a']);
});

test.each(['src/main/desk/', 'src/main/journal/'])('the folders of %s form no loop', (folder) => {
  const imports = SOURCES.filter(({ path }) => path.startsWith(folder)).flatMap(
    ({ path, imports }) => imports.map((target): Import => [path, target]),
  );

  expect(imports.length).toBeGreaterThan(0);
  expect(loopsAmong(imports)).toEqual([]);
});

test("TON's adapter is the only way from the rest of the code to its chain", () => {
  const isOwn = (path: string) => /\/(ton|tac)\/|-ton\.ts$/.test(path);
  const importers = SOURCES.filter(
    ({ path, imports }) => !isOwn(path) && imports.some((each) => each.includes('/chains/ton/')),
  );

  expect(importers.map(({ path }) => path).sort()).toEqual([
    'src/main/chains/adapter.ts',
    'src/main/chains/outbox.ts',
    'src/main/chains/registry.ts',
  ]);
});

const RAILS = SOURCES.flatMap(
  ({ path }) => path.match(/^src\/main\/rails\/([^/]+)\/definition\.ts$/)?.[1] ?? [],
).filter((folder) => folder !== 'kit');

/** In lower case and between spaces, these are only English. */
const PROSE = / (across|relay)(?=[ ,.])/g;

/** The rails whose name or title is in a source, comments aside. `DIRECT` is for all code to use. */
function railsNamedIn(text: string): string[] {
  const words = text
    .replace(/\/\*[\s\S]*?\*\/|(^|\s)\/\/.*|\bDIRECT\b/g, ' ')
    .replace(PROSE, '')
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replaceAll('li.fi', 'lifi')
    .split(/[^a-z\d]/);
  return RAILS.filter((rail) => words.includes(rail)).sort();
}

test.each([
  ["if (plan.rail === 'across') wait();", ['across']],
  ['const { eco } = config.rails; checkTac();', ['eco', 'tac']],
  ['env.WAYBILL_RELAY_API_KEY ?? "Ask LI.FI."', ['lifi', 'relay']],
  ["say('It moves across chains.'); // As Eco does.", []],
  ['const second = contacts[DIRECT];', []],
])('%s names the rails %j', (text, rails) => {
  expect(railsNamedIn(text)).toEqual(rails);
});

/** A new rail adds nothing here. Give its definition or its `Rail` a member instead. */
const MAY_NAME_A_RAIL: Record<string, [rails: string, reason: string]> = {
  // TAC is a chain and a coin, as well as a rail.
  'src/main/desk/presets/mainnet.ts': ['tac usdt0', 'lists the chain, and the token USDT0'],
  'src/main/desk/presets/testnet.ts': ['tac', 'lists the chain'],
  'src/shared/practice-network.ts': ['cctp tac', "lists the chain, and a mode of Eco's stand-in"],
  'src/shared/chain-names.ts': ['tac', 'has the names that a file may give the chain'],
  'src/shared/words.ts': ['tac', 'spells the name of the chain'],

  // A payment on one chain is what remains when no other rail claims it.
  'src/shared/rails.ts': ['direct', 'defines DIRECT'],
  'src/main/desk/support/investigate/evm/discover.ts': ['direct', 'finds plain payments'],
  'src/main/desk/support/investigate/expiring/discover.ts': ['direct', 'finds plain payments'],
  'src/main/desk/support/investigate/ton/discover.ts': ['direct', 'finds plain payments'],

  // Released JSON fields that are named after one rail.
  'src/shared/settings.ts': ['eco tac', 'types the `eco` and `tac` fields, and the `eco` change'],
  'src/main/desk/setup/settings/view.ts': ['eco tac', 'fills those fields'],
  'src/main/desk/setup/settings/change.ts': [
    'eco usdt0',
    'dispatches that change, and knows the symbol USDT0',
  ],
  'src/shared/views.ts': ['tac', 'types the `bridge` field'],
  'src/main/desk/setup/network.ts': ['tac', 'fills that field'],

  // Released commands and routes that serve one rail, and must say which.
  'src/main/api/router.ts': ['tac', 'mounts `map`'],
  'src/main/hosts/cli/commands/map.ts': ['tac', 'prints `map`'],
  'src/main/hosts/cli/commands/proofs.ts': ['eco', 'says in its help who has proofs'],
  'src/main/hosts/cli/commands/practice.ts': ['eco', 'has `practice deposit`'],
  'src/renderer/frame/service-behaviour.tsx': ['cctp eco', "labels two modes of Eco's stand-in"],

  // A closed list lets the compiler check each contract's name.
  'src/main/chains/evm/own-contracts.ts': ['tac', 'lists our TacActionProxy'],
};

test('only its own folders, the practice network and the registries name a rail', () => {
  const homes = [
    ...RAILS.flatMap((rail) => [`src/main/rails/${rail}/`, `src/renderer/rails/${rail}/`]),
    'src/main/practice/',
    'src/main/rails/definitions.ts',
    'src/main/rails/registry.ts',
    'src/renderer/rails/registry.ts',
  ];
  const named = SOURCES.filter(({ path }) => !homes.some((home) => path.startsWith(home)))
    .map(({ path, text }) => [path, railsNamedIn(text).join(' ')])
    .filter(([, rails]) => rails !== '');

  expect(Object.fromEntries(named)).toEqual(
    Object.fromEntries(Object.entries(MAY_NAME_A_RAIL).map(([path, [rails]]) => [path, rails])),
  );
});

test("the rails' definitions, which every command loads, import none of the rails' code", () => {
  const isLight = (path: string) => /^src\/main\/rails\/.*(definitions?|presets)\.ts$/.test(path);
  const imported = SOURCES.filter(({ path }) => isLight(path)).flatMap(({ imports }) => imports);

  expect(imported.filter(isLight)).toContain('src/main/rails/eco/presets.ts');
  expect(imported.filter((path) => !isLight(path) && !path.startsWith('src/shared/'))).toEqual([]);
});
