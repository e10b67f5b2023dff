import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { createRequestCounter } from '../../src/main/rails/kit/request-counter.ts';

test("a home's processes count their requests together, by service and second", () => {
  const folder = mkdtempSync(join(tmpdir(), 'waybill-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [one, other] = [createRequestCounter(folder), createRequestCounter(folder)];

  expect([one('a', 10), other('a', 10), one('a', 10), other('b', 10)]).toEqual([1, 2, 3, 1]);
  expect([other('a', 11), one('a', 20)]).toEqual([1, 1]);
  expect(readdirSync(folder)).toHaveLength(1);
});
