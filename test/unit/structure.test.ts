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
