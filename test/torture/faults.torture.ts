import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { withExpiringChains } from '../support/expiring-desk.ts';
import { tonDeskForEachTest } from '../support/ton-desk.ts';
import { ENDINGS } from './doom.ts';
import { payEveryFamily } from './every-family.ts';
import { CHANCES } from './faults.ts';
import { REFUSALS } from './nodes.ts';
import { SAFE_FATES } from './owners.ts';
import { PROTOCOLS, type Round, runRound, type Tally } from './round.ts';
import { addTo, forgetTally, saveTally, sorted, sumOfParts } from './tally.ts';

const LEAST = { transfers: 20_000, kills: 500 };

const SMALL = { files: 2, rows: 42, starts: 16 };
const LARGE = { files: 1, rows: 2_100, starts: 40, large: true };

/** Three seeds in a row are of one kind, so that each of three parts has every kind. */
const KINDS: Omit<Round, 'seed'>[] = [
  { ...SMALL, extras: true, slow: true },
  LARGE,
  { ...SMALL, files: 1, extras: true, safe: true },
  { ...LARGE, rows: 300, starts: 15, nodes: 'strict' },
  LARGE,
  { ...SMALL, files: 1, nodes: 'limited' },
  { ...SMALL, secondHome: true },
  LARGE,
];

/** Seeds above this are small rounds with nothing special. */
const SPARE_SEEDS = 100_000;

const { TORTURE_SEED = '1', TORTURE_ROUNDS, TORTURE_PART = '1/1' } = process.env;
const IS_WHOLE = TORTURE_ROUNDS === undefined;
const FIRST_SEED = Number(TORTURE_SEED);
const ROUNDS = Number(TORTURE_ROUNDS ?? 3 * KINDS.length);

const IS_SUM = TORTURE_PART.startsWith('sum/');
const [PART = 0, PARTS = 0] = TORTURE_PART.replace('sum', '1').split('/').map(Number);
if (!/^(\d+|sum)\/\d+$/.test(TORTURE_PART) || PART < 1 || PART > PARTS)
  throw new Error('TORTURE_PART must be like 1/3, or sum/3.');

const SEEDS = Array.from({ length: ROUNDS }, (_, round) => FIRST_SEED + round).filter(
  (_, round) => round % PARTS === PART - 1,
);

describe.skipIf(IS_SUM)(`part ${PART} of ${PARTS}`, () => {
  const desk = withExpiringChains(tonDeskForEachTest(PROTOCOLS));
  const tally: Tally = {};

  beforeAll(() => forgetTally(PART, PARTS));
  afterAll(() => {
    console.table(sorted(tally));
    saveTally(PART, PARTS, tally);
  });

  async function expectNoBreach(seed: number): Promise<void> {
    const kind = seed > SPARE_SEEDS ? SMALL : KINDS[Math.floor((seed - 1) / 3) % KINDS.length]!;
    const own: Tally = { rounds: 1, 'failed rounds': 1 };
    try {
      const breaches = await runRound(desk, { seed, ...kind, thorough: true }, own);
      const replay = `Replay it with TORTURE_SEED=${seed} TORTURE_ROUNDS=1`;
      expect(breaches, [...breaches, replay].join('\n')).toEqual([]);
      own['failed rounds'] = 0;
    } finally {
      console.log(`Seed ${seed}: ${own.transfers} transfers, ${own.kills} kills.`);
      addTo(tally, own);
    }
  }

  test.each(SEEDS)('seed %i', expectNoBreach);

  test.runIf(IS_WHOLE && PART === 1)(
    '500 rows to every family of chains, with equal payments, are each paid once',
    async () => {
      const own: Tally = {};
      const round = { seed: FIRST_SEED, rows: 500, starts: 60 };
      expect(await payEveryFamily(desk, round, own)).toEqual([]);

      console.table(own);
      expect(own['SIGKILL at a send']).toBeGreaterThan(10);
      expect(own['send accepted, not answered']).toBeGreaterThan(0);
      expect(own['delivered while faults fell']).toBeGreaterThan(250);
    },
  );

  test.runIf(IS_WHOLE && PART === PARTS)(
    'an outbox that sends before its record is durable is caught',
    async () => {
      desk.skipAudit('its books are meant to be wrong');
      const env = { NODE_OPTIONS: `--import ${import.meta.resolve('./broken-outbox.js')}` };
      const round = { seed: FIRST_SEED, files: 3, rows: 9, starts: 4, thorough: true, env };
      const breaches = await runRound(desk, round);
      expect(breaches).toContainEqual(
        expect.stringContaining('is paid, and the journal disagrees'),
      );
      expect(breaches).toContainEqual(expect.stringContaining('No row accounts for'));
    },
  );

  // Timing decides how many starts are killed, so small rounds make up what is missing.
  const spares = SEEDS.flatMap((seed) => [seed + SPARE_SEEDS, seed + 2 * SPARE_SEEDS]);
  test.runIf(IS_WHOLE).for(spares)('spare seed %i', async (seed, { skip }) => {
    skip(Object.entries(LEAST).every(([what, least]) => (tally[what] ?? 0) >= least / PARTS));
    await expectNoBreach(seed);
  });
});

test.runIf(IS_WHOLE && (IS_SUM || PARTS === 1))(
  'every fault fell, on a desk that was paying, in a run of the full size',
  () => {
    const total = sumOfParts(PARTS);
    if (IS_SUM) console.table(sorted(total));

    const faults = [
      ...[...Object.keys(CHANCES), ...ENDINGS, ...REFUSALS, ...SAFE_FATES],
      ...['two processes at once', 'a second home', 'Safe file reverted', 'resent after a lapse'],
    ];
    expect.soft(faults.filter((fault) => !total[fault])).toEqual([]);
    expect.soft(total['failed rounds']).toBe(0);
    expect.soft(total.transfers).toBeGreaterThanOrEqual(LEAST.transfers);
    expect.soft(total.kills).toBeGreaterThanOrEqual(LEAST.kills);
    expect.soft(total['signed while faults fell']).toBeGreaterThan(0.8 * total.rows!);
  },
);
