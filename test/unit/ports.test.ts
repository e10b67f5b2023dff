import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { reservePort, unreservedPort } from '../../src/main/practice/ports.ts';

test('a new practice home is not given the ports of one that is only stopped', () => {
  const home = mkdtempSync(join(tmpdir(), 'waybill-'));
  const kept = new Set(Array.from({ length: 300 }, unreservedPort));
  for (const port of kept) reservePort(port, home);

  // By chance alone, about 50 of these would be among the 300.
  const taken = () => Array.from({ length: 2_000 }, unreservedPort).filter((p) => kept.has(p));
  expect(taken()).toEqual([]);

  rmSync(home, { recursive: true });
  expect(taken()).not.toEqual([]);
});
