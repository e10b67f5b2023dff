import { afterAll, expect, test } from 'vitest';
import { withExpiringChains } from '../support/expiring-desk.ts';
import { tonDeskForEachTest } from '../support/ton-desk.ts';
import { ENDINGS } from './doom.ts';
import { payEveryFamily } from './every-family.ts';
import { CHANCES } from './faults.ts';
import { PROTOCOLS, runRound, type Tally } from './round.ts';

const FIRST_SEED = Number(process.env.TORTURE_SEED ?? 1);
const ROUNDS = Number(process.env.TORTURE_ROUNDS ?? 23);
const SEEDS = Array.from({ length: ROUNDS }, (_, round) => FIRST_SEED + round);

/** Every ninth round has one file that takes several waves. */
const sizeOf = (seed: number) =>
  seed % 9 === 0 ? { files: 1, rows: 567, starts: 25 } : { files: 3, rows: 63, starts: 10 };

/** In every third, a second home pays the last of the files too. */
const hasSecondHome = (seed: number) => seed % 3 === 2;

/** In fewer, the rarest faults may not fall at all. */
const TELLING_ROUNDS = 20;

const desk = withExpiringChains(tonDeskForEachTest(PROTOCOLS));
const tally: Tally = {};

afterAll(() => console.table(Object.fromEntries(Object.entries(tally).sort())));

test.each(SEEDS)('seed %i', async (seed) => {
  const round = { seed, ...sizeOf(seed), slow: true, secondHome: hasSecondHome(seed) };
  const breaches = await runRound(desk, round, tally);
  const replay = `Replay it with TORTURE_SEED=${seed} TORTURE_ROUNDS=1`;
  expect(breaches, [...breaches, replay].join('\n')).toEqual([]);
});

test.runIf(ROUNDS >= TELLING_ROUNDS)('every fault fell, and on a desk that was paying', () => {
  const faults = [...Object.keys(CHANCES), ...ENDINGS, 'two processes at once', 'a second home'];
  expect(faults.filter((fault) => !tally[fault])).toEqual([]);

  const rows = SEEDS.map(sizeOf).reduce((total, { files, rows }) => total + files * rows, 0);
  expect(tally['signed while faults fell']).toBeGreaterThan(0.8 * rows);
});

test('500 rows to every family of chains, with equal payments, are each paid once', async () => {
  const own: Tally = {};
  expect(await payEveryFamily(desk, { seed: FIRST_SEED, rows: 500, starts: 60 }, own)).toEqual([]);

  console.table(own);
  expect(own['SIGKILL at a send']).toBeGreaterThan(10);
  expect(own['send accepted, not answered']).toBeGreaterThan(0);
  expect(own['delivered while faults fell']).toBeGreaterThan(250);
});

test('an outbox that sends before its record is durable is caught', async () => {
  desk.skipAudit('its books are meant to be wrong');
  const env = { NODE_OPTIONS: `--import ${import.meta.resolve('./broken-outbox.js')}` };
  const breaches = await runRound(desk, { seed: FIRST_SEED, files: 3, rows: 9, starts: 4, env });
  expect(breaches).toContainEqual(expect.stringContaining('is paid, and the journal disagrees'));
});
