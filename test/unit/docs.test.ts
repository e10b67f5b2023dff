// The README and docs/ may name only pages, headings and source files that exist.
import { existsSync, globSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const ROOT = new URL('../../', import.meta.url);

const PAGES = globSync(['README.md', 'docs/**/*.md'], { cwd: ROOT }).map((path) =>
  path.replaceAll('\\', '/'),
);

/** A source path starts at the repository's root, and may be a glob. */
const SOURCE_PATH = /`((?:src|test|scripts|contracts|examples|docs|bin|\.ci)\/[^`\s]*)`/g;

/** Code blocks are left out, because a shell comment looks like a heading. */
function proseOf(page: URL): string {
  return readFileSync(page, 'utf8').replace(/^```[\s\S]*?^```/gm, '');
}

function captures(text: string, pattern: RegExp): string[] {
  return [...text.matchAll(pattern)].map(([, captured]) => captured!);
}

/** The anchors that GitHub gives to a page's headings. */
function anchorsOf(page: URL): string[] {
  return captures(proseOf(page), /^#+ (.+)$/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

function brokenLinks(text: string, page: URL): string[] {
  return captures(text, /\]\(([^)\s]+)\)/g).filter((link) => {
    const target = new URL(link, page);
    if (target.protocol !== 'file:') return false;
    if (!existsSync(target)) return true;

    return target.hash !== '' && !anchorsOf(target).includes(target.hash.slice(1));
  });
}

/** `NAME` in a path stands for any rail's. */
function missingPaths(text: string): string[] {
  return captures(text, SOURCE_PATH).filter(
    (path) => globSync(path.replace('NAME', '*'), { cwd: ROOT }).length === 0,
  );
}

test('a link to a missing page or heading is found, and so is a missing source file', () => {
  const links = '[a](docs/gone.md) [b](#gone) [c](#limits) [d](docs/cli.md) [e](https://a.invalid)';
  expect(brokenLinks(links, new URL('README.md', ROOT))).toEqual(['docs/gone.md', '#gone']);
  expect(missingPaths('`src/gone.ts`, `src/main/` and `docs/*.md`')).toEqual(['src/gone.ts']);
  expect(PAGES).toContain('docs/rails/eco.md');
});

test.each(PAGES)('every link and source path in %s resolves', (path) => {
  const page = new URL(path, ROOT);
  const text = proseOf(page);

  expect([...brokenLinks(text, page), ...missingPaths(text)]).toEqual([]);
});
