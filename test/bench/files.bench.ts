import { test } from '@playwright/test';
import { getAddress, keccak256, toHex } from 'viem';
import { openFile } from '../../src/main/desk/payouts/import/open.ts';
import { readPayoutFile } from '../../src/main/desk/payouts/import/read-file.ts';
import { vocabulary } from '../support/files.ts';
import { workbook } from '../support/workbook.ts';
import { report } from './support/stopwatch.ts';

const ROUNDS = 3;
const HEADER = ['recipient', 'amount', 'token', 'chain', 'reference'];
const KNOWN = vocabulary({ base: { id: 8453, tokens: { USDC: { decimals: 6 } } } });

const CONTAINERS: Record<string, (rows: string[][]) => Uint8Array> = {
  CSV: (rows) => Buffer.from([HEADER, ...rows].map((row) => row.join(';')).join('\r\n')),
  JSON: (rows) =>
    Buffer.from(
      JSON.stringify(
        rows.map((row) => Object.fromEntries(HEADER.map((key, at) => [key, row[at]]))),
      ),
    ),
  xlsx: (rows) => workbook({ Payouts: [HEADER, ...rows] }),
};

test('from the bytes of a file to its checked rows', async () => {
  const samples: [string, number][] = [];

  for (const count of [10_000, 100_000]) {
    const rows = Array.from({ length: count }, (_, at) => [
      getAddress(keccak256(toHex(at)).slice(0, 42)),
      `${1000 + at}.25`,
      'USDC',
      'base',
      `INV-${at}`,
    ]);

    for (const [container, write] of Object.entries(CONTAINERS)) {
      const bytes = write(rows);

      for (let round = 0; round < ROUNDS; round++) {
        const start = performance.now();
        const { text, options } = await openFile('payouts', bytes);
        const read = readPayoutFile(text, KNOWN, options);
        samples.push([`${count} rows of ${container}`, performance.now() - start]);
        test.expect(read.rows.length).toBe(count);
      }
    }
  }
  report(samples);
});
