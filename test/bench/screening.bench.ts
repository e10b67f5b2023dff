import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@playwright/test';
import { getAddress, keccak256, toHex } from 'viem';
import { listedAmong, openLists } from '../../src/main/desk/controls/screening/screen.ts';
import { createHome } from '../../src/main/hosts/home.ts';
import { transfersOfBatch } from '../../src/main/journal/queries/transfers.ts';
import { tronAddressOf } from '../../src/shared/families/tron.ts';
import { csv, row } from '../support/files.ts';
import { sdnXml } from '../support/sdn.ts';
import { measure, onNewNetwork, rounded } from './support/paying.ts';

const [ROWS, LISTED] = [10_000, 20_000];

const madeUp = (seed: string) => getAddress(keccak256(toHex(seed)).slice(0, 42));

test('10,000 rows are screened against 20,000 addresses in under a second', async () => {
  test.setTimeout(600_000);
  const rows = Array.from({ length: ROWS }, (_, at) =>
    row({ recipient: madeUp(`payee ${at}`), amount: '1', chain: 'base' }),
  );
  const listed = Array.from({ length: LISTED }, (_, at) => madeUp(`listed ${at}`));
  const xml = sdnXml(
    listed.map((each, at) => (at % 2 ? tronAddressOf(each) : each)),
    { others: 35_000 },
  );
  const table: Record<string, object> = {};

  // Each plan has a network of its own, so that neither finds the other's transfers.
  for (const hasList of [false, true]) {
    await onNewNetwork({ only: ['eco'] }, async (practice) => {
      async function run(step: string, text: string, ...command: string[]) {
        const file = join(practice.home, 'input');
        writeFileSync(file, text);
        const ran = await measure(practice, ...command, file, '--json');
        table[step] = {
          s: rounded(ran.seconds, 2),
          'CPU s': rounded(ran.cpuSeconds, 2),
          'peak MB': rounded(ran.peakMegabytes, 0),
        };
        return ran.json;
      }

      if (hasList)
        await run(`importing ${Math.round(xml.length / 1e6)} MB`, xml, 'screening', 'import');
      const { batch, review } = await run(
        hasList ? 'a plan with the list' : 'a plan with none',
        csv(rows),
        'plan',
      );
      expect(review.screening.state).toBe(hasList ? 'clear' : 'unchecked');
      if (!hasList) return;

      await run('importing one address', rows.at(-1)!.recipient, 'screening', 'import');
      const home = createHome(practice.home, { say() {}, progress() {} });
      const desk = await home.open();
      const drafts = await transfersOfBatch(desk.journal.db, batch, 'planned');

      const start = performance.now();
      const hits = listedAmong(await openLists(desk, desk.journal.db), drafts);
      const seconds = (performance.now() - start) / 1000;
      await home.close();

      table['reading the lists and screening'] = { s: rounded(seconds, 2) };
      expect([drafts.length, hits.map(({ line }) => line)]).toEqual([ROWS, [ROWS + 1]]);
      expect(seconds).toBeLessThan(1);
    });
  }
  console.table(table);
});
