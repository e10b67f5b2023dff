import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { addBooks } from '../../src/main/hosts/cli/commands/books.ts';

let folder: string;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'waybill-export-'));
});
afterEach(() => rmSync(folder, { recursive: true }));

/** Gives each piece that went to standard output. A page of null fails. */
async function exportPages(pages: (bigint[] | null)[], ...args: string[]): Promise<string[]> {
  const written: string[] = [];
  const terminal = { data: (text: string) => written.push(text), result() {} };
  const books = {
    async export({ after }: { after: number }) {
      const page = pages[after];
      if (!page) throw new Error('The server went away.');
      const next = after + 1 < pages.length ? after + 1 : null;
      return { entries: page.map((amount) => ({ amount })), csv: `${page.join()}\n`, next };
    },
  };
  const program = new Command();
  addBooks(program, (async (work: any) => void (await work({ api: { books }, terminal }))) as any);
  await program.parseAsync(['export', ...args], { from: 'user' });
  return written;
}

test.each([
  [[[]], '{"transfers":[]}\n'],
  [[[], [1n]], '{"transfers":[{"amount":"1"}]}\n'],
  [[[1n, 2n], [3n], []], '{"transfers":[{"amount":"1"},{"amount":"2"},{"amount":"3"}]}\n'],
])('an export is written a page at a time, and is one document: %#', async (pages, json) => {
  const pieces = await exportPages(pages, '--format', 'json');
  expect([pieces.length, pieces.join('')]).toEqual([pages.length, json]);

  await exportPages(pages, join(folder, 'all.json'));
  expect(readFileSync(join(folder, 'all.json'), 'utf8')).toBe(json);
});

test('an export that fails midway leaves no file, and none is overwritten', async () => {
  const file = join(folder, 'all.csv');
  await expect(exportPages([[1n], null], file)).rejects.toThrow('went away');
  expect(readdirSync(folder)).toEqual([]);

  await exportPages([[1n], [2n]], file);
  await expect(exportPages([[3n]], file)).rejects.toThrow('exists already');
  expect([readdirSync(folder), readFileSync(file, 'utf8')]).toEqual([['all.csv'], '1\n2\n']);
});
