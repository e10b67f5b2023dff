import { createRouterClient } from '@orpc/server';
import { expect, test } from '@playwright/test';
import { getAddress, keccak256, toHex } from 'viem';
import { LOCAL_USER } from '../../src/main/access/local.ts';
import { router } from '../../src/main/api/router.ts';
import { listedAmong, openLists } from '../../src/main/desk/controls/screening/screen.ts';
import { contextOf, createHome } from '../../src/main/hosts/home.ts';
import { transfersOfBatch } from '../../src/main/journal/queries/transfers.ts';
import { tronAddressOf } from '../../src/shared/families/tron.ts';
import { csv, row } from '../support/files.ts';
import { importList, sdnXml } from '../support/sdn.ts';
import { onNewNetwork } from './support/paying.ts';
import { report } from './support/stopwatch.ts';

const [ROWS, LISTED, ROUNDS] = [10_000, 20_000, 3];

const madeUp = (seed: string) => getAddress(keccak256(toHex(seed)).slice(0, 42));

test('10,000 rows are screened against 20,000 addresses in under a second', async () => {
  test.setTimeout(600_000);
  const samples: [string, number][] = [];
  async function timed<T>(step: string, work: () => Promise<T>): Promise<T> {
    const start = performance.now();
    const result = await work();
    samples.push([step, performance.now() - start]);
    return result;
  }

  const rows = Array.from({ length: ROWS }, (_, at) =>
    row({ recipient: madeUp(`payee ${at}`), amount: '1', chain: 'base' }),
  );
  const listed = Array.from({ length: LISTED - 1 }, (_, at) => madeUp(`listed ${at}`)).map(
    (each, at) => (at % 2 ? tronAddressOf(each) : each),
  );
  const xml = sdnXml([...listed, rows.at(-1)!.recipient], { others: 40_000 });

  await onNewNetwork({ only: [] }, async (practice) => {
    const home = createHome(practice.home, { say() {}, progress() {} });
    const api = createRouterClient(router, { context: contextOf(home, LOCAL_USER) });
    const { batch } = await timed('the first plan', () =>
      api.batches.plan({ name: 'payouts.csv', text: csv(rows) }),
    );
    const review = () => api.batches.replan({ batch: batch!.id });

    for (let round = 0; round < ROUNDS; round++)
      expect((await timed('a review with no list', review)).errors).toEqual([]);
    await timed(`importing ${Math.round(xml.length / 1e6)} MB of XML`, () => importList(api, xml));
    for (let round = 0; round < ROUNDS; round++)
      expect((await timed('a review with the list', review)).errors).toMatchObject([
        { code: 'listed_recipient', line: ROWS + 1 },
      ]);

    const desk = await home.open();
    const drafts = await transfersOfBatch(desk.journal.db, batch!.id, 'planned');
    for (let round = 0; round < ROUNDS; round++) {
      desk.memory.listed = undefined;
      const hits = await timed('screening alone, reading the list too', async () =>
        listedAmong(await openLists(desk, desk.journal.db), drafts),
      );
      expect(hits).toHaveLength(1);
      expect(samples.at(-1)![1]).toBeLessThan(1_000);
    }
    await home.close();
  });
  report(samples);
});
