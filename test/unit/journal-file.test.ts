import { chmodSync, mkdtempSync, rmSync, statSync, truncateSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { toApiError } from '../../src/main/api/procedure.ts';
import { backUp } from '../../src/main/journal/backups/backups.ts';
import { openJournal } from '../support/journal.ts';

const NOBODY = 65_534;

const open = (path: string) => openJournal(path, 'practice', () => new Date(), 'test');

async function newJournal() {
  const folder = mkdtempSync(join(tmpdir(), 'waybill-'));
  onTestFinished(() => {
    chmodSync(folder, 0o700);
    rmSync(folder, { recursive: true });
  });
  const path = join(folder, 'journal.sqlite');
  await (await open(path)).close();
  return { folder, path };
}

test.each([0, 1, 5_000])('a journal cut to %i bytes is not taken for a new one', async (size) => {
  const { path } = await newJournal();
  truncateSync(path, size);

  await expect(open(path)).rejects.toThrow(/is cut short.* restore/);
  expect(statSync(path).size).toBe(size);
});

test('a read-only home is named as such, with no stack trace', async ({ skip }) => {
  skip(process.platform === 'win32', 'On Windows, a mode does not make a folder read-only.');
  const { folder, path } = await newJournal();
  chmodSync(path, 0o444);
  chmodSync(folder, 0o555);

  // Permissions do not bind root.
  const isRoot = process.geteuid?.() === 0;
  if (isRoot) process.seteuid?.(NOBODY);
  const attempts = [open(path), open(join(folder, 'new.sqlite')), backUp(path, new Date())];
  const errors = await Promise.all(attempts.map((each) => each.then(() => null, toApiError)));
  if (isRoot) process.seteuid?.(0);

  for (const error of errors) {
    expect(error?.message).toMatch(/read-only, or belongs to another user/);
    expect(error?.cause).toBeUndefined();
  }
});
