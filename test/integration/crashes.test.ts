// The short form of `npm run torture`.
import { expect, test } from 'vitest';
import { usdc } from '../support/desk.ts';
import { withExpiringChains } from '../support/expiring-desk.ts';
import { row } from '../support/files.ts';
import { tonDeskForEachTest } from '../support/ton-desk.ts';
import { PROTOCOLS, runRound, type Tally } from '../torture/round.ts';

const desk = withExpiringChains(tonDeskForEachTest(PROTOCOLS));

test('a file over every rail is paid once or refunded, through faults and kills', async () => {
  const tally: Tally = {};
  expect(await runRound(desk, { seed: 1, files: 1, rows: 22, starts: 5 }, tally)).toEqual([]);
  expect(Object.keys(tally)).toContainEqual(expect.stringContaining('SIGKILL'));
});

test('three processes that pay one file at once pay each row once', async () => {
  const file = Array.from({ length: 18 }, (_, index) =>
    row({
      amount: `${index + 1}.000001`,
      chain: ['arbitrum', 'base', 'ethereum'][index % 3]!,
      reference: index % 2 ? `INV-${index}` : '',
    }),
  );
  const args = ['pay', desk.file(file), '--yes', '--wait'];

  const runs = await Promise.all([1, 2, 3].map(() => desk.cli(...args)));

  expect(runs.map(({ status }) => status)).toEqual([0, 0, 0]);
  const { transfers } = await desk.api.transfers.list({});
  expect(transfers.map(({ status }) => status)).toEqual(file.map(() => 'delivered'));
  expect(await desk.received(file)).toEqual(file.map(({ amount }) => usdc(amount)));
  expect(await desk.spent()).toBe(transfers.reduce((total, { from }) => total + from.spend, 0n));
});
