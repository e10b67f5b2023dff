import { expect, test } from '@playwright/test';
import { keccak256, toHex } from 'viem';
import { readMonth, readStatements } from '../../src/main/desk/accounting/statement.ts';
import { createHome } from '../../src/main/hosts/home.ts';
import { chunked } from '../../src/shared/collections.ts';
import { type BookLine, periodOf } from '../../src/shared/statement.ts';
import { onNewNetwork, rounded } from './support/paying.ts';

const MOVEMENTS = 100_000;
const MONTHS = ['2026-02', '2026-03'];

test('a month of 100,000 movements gives its statement in under a second', async () => {
  test.setTimeout(600_000);

  await onNewNetwork({ only: ['eco'] }, async (practice) => {
    const home = createHome(practice.home, { say() {}, progress() {} });
    const desk = await home.open();
    const wallet = { holder: practice.config.accounts.treasury!.address!, chainId: 8453 };
    const [start, money] = [
      { block: 0, time: Date.parse('2026-02-01') / 1000 },
      { token: 'USDC', decimals: 6 },
    ];
    const scan = {
      ...wallet,
      openings: [{ ...money, amount: 10n ** 15n, time: start.time, isDerived: false, isPar: true }],
      progress: { account: 'treasury', chain: 'base', reached: start, checked: start },
    };

    for (const month of MONTHS) {
      const lines = Array.from({ length: MOVEMENTS }, (_, index): BookLine => {
        const at = new Date(Date.parse(month) + index * 24_000).toISOString();
        const tx = keccak256(toHex(at));
        return {
          ...{ ...wallet, ...money, id: `m_${tx.slice(2, 18)}_0000`, side: 'wallet', at, tx },
          ...{ day: at.slice(0, 10), block: index, kind: 'transfer', amount: -1_000_000n },
          ...{
            counterparty: tx.slice(0, 42),
            reference: `INV-${index}`,
            transfer: `t_${tx.slice(2, 16)}`,
          },
          ...{ contra: 'expense', category: 'Payroll', price: { dollars: '1', source: 'par' } },
        };
      });
      for (const some of chunked(lines, 5_000))
        await desk.journal.record([{ kind: 'movements_recorded', scan, lines: some }]);
    }

    async function timed<T>(work: () => Promise<T>): Promise<[T, number]> {
      const begun = performance.now();
      return [await work(), rounded((performance.now() - begun) / 1000, 3)];
    }
    const [[statement], whole] = await timed(() =>
      readStatements(desk.journal.db, periodOf('2026-03')),
    );
    const [, screen] = await timed(() => readMonth(desk, '2026-03'));
    await home.close();

    console.table({
      'the statement, with every line': { s: whole },
      "the screen's balances": { s: screen },
    });
    expect([statement!.lines.length, statement!.closing]).toEqual([
      MOVEMENTS,
      10n ** 15n - 200_000_000_000n,
    ]);
    expect(whole).toBeLessThan(1);
  });
});
