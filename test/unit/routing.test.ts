import { describe, expect, test } from 'vitest';
import { allocate, type Option } from '../../src/main/desk/payouts/plan/origins/allocate.ts';
import { MAINNET } from '../../src/main/desk/presets/mainnet.ts';
import { TESTNET } from '../../src/main/desk/presets/testnet.ts';
import { sum } from '../../src/shared/amount.ts';
import type { RailQuote } from '../../src/shared/comparison.ts';
import {
  compareScores,
  type Preference,
  parseWithin,
  routingSchema,
  scoreOf,
  unpricedAmong,
  whyFirst,
} from '../../src/shared/routing.ts';
import { dice } from '../support/dice.ts';

const usdc = (whole: number) => ({
  amount: BigInt(Math.round(whole * 1e6)),
  token: 'USDC',
  decimals: 6,
});
const WEIGHED: Preference = { rank: 'cost', costPerHour: '15' };

type Terms = [cost: number, seconds: number | null];

// 19 minutes is 17 beyond the two that are free, and at 15 an hour those count as 4.25.
test.each<[string, Preference, winner: Terms, loser: Terms]>([
  ['a small saving is not worth 19 minutes', WEIGHED, [4.24, 10], [0, 1_140]],
  ['a larger one is', WEIGHED, [0, 1_140], [4.26, 10]],
  ['at an equal score the faster wins', WEIGHED, [4.25, 10], [0, 1_140]],
  ['two minutes are free', WEIGHED, [0.1, 120], [0.100001, 2]],
  ['a rail that gives no time is not charged for it', WEIGHED, [0.1, null], [0.11, 2]],
  ['but loses a tie', WEIGHED, [0.1, 100], [0.1, null]],
  ['with no cost per hour, time is ignored', { ...WEIGHED, costPerHour: '0' }, [0, 1e5], [0.01, 2]],
  ['too slow loses at any saving', { ...WEIGHED, withinSeconds: 300 }, [2_501, 300], [0, 301]],
  ['by speed, cost does not count', { ...WEIGHED, rank: 'speed' }, [2_501, 2], [0, 3]],
  ['by speed, no time comes last', { ...WEIGHED, rank: 'speed' }, [9, 1_140], [0, null]],
])('%s', (_, preference, winner, loser) => {
  const score = ([cost, seconds]: Terms) => scoreOf(preference, { cost: usdc(cost), seconds });
  expect(compareScores(score(winner), score(loser))).toBeLessThan(0);
});

test('a new live home weighs time, and a home without the setting does not', () => {
  expect([MAINNET, TESTNET].map(({ routing }) => routing.costPerHour)).toEqual(['15', '15']);
  expect(routingSchema.parse(undefined).costPerHour).toBe('0');
});

test('the first offer is explained only where a cheaper one is behind it', () => {
  const quote = (rail: string, fee: number, seconds: number) =>
    ({ rail, offer: { fee: usdc(fee), total: null, seconds, simulation: {} } }) as RailQuote;
  const [fast, slow] = [quote('eco', 0.5, 10), quote('cctp', 0, 1_140)];

  expect(whyFirst(WEIGHED, [fast, slow], String)).toBe(
    'cctp costs 0.50 USDC less, but takes about 19 minutes. eco ranks first because an hour of waiting counts as 15 USDC.',
  );
  expect(whyFirst(WEIGHED, [slow, fast], String)).toBeNull();

  const unpriced = { rail: 'usdt0', offer: { ...slow.offer, nativeFee: usdc(1) } } as RailQuote;
  expect(whyFirst({ ...WEIGHED, rank: 'speed' }, [quote('eco', 9, 10), unpriced], String)).toMatch(
    /^usdt0 costs 4.00 USDC less.* A fee that no feed prices counts as 5 USDC.$/,
  );
});

test('a ranking says which costs in the native coin it could not price', () => {
  const trx = (whole: number) => ({ ...usdc(whole), token: 'TRX' });
  const among = (...offers: object[]) =>
    unpricedAmong(
      offers.map((offer) => ({ offer: { fee: usdc(1), total: null, ...offer } }) as RailQuote),
    );
  const nothing = { gas: null, fee: null };

  expect(among({ gas: trx(49) }, { gas: trx(35) })).toEqual({
    gas: expect.stringContaining('not counted, since TRX has no price'),
    fee: null,
  });
  expect(among({ nativeFee: trx(2) }, {}).fee).toContain('TRX is ranked as if it were 5 USDC');
  expect(among({ gas: trx(49) }, { gas: trx(49) })).toEqual(nothing);
  expect(among({ gas: trx(49), nativeFee: trx(2) })).toEqual(nothing);
  expect(among({ gas: trx(49), total: usdc(9) }, { gas: trx(35), total: usdc(8) })).toEqual(
    nothing,
  );
});

test('a time to deliver within needs a unit, and is at most a week', () => {
  expect(['90s', '5m', '2h', '7d'].map(parseWithin)).toEqual(
    [90, 300, 7_200, 604_800].map((value) => ({ value })),
  );
  for (const text of ['5', '0s', '8d', '1.5h', '-1m', ''])
    expect(parseWithin(text), text).toHaveProperty('error');
});

describe('allocating origins', () => {
  const ORIGINS = ['a', 'b', 'c', 'd'];

  function scenario(seed: number, count: number) {
    const roll = dice(seed);
    const rows = Array.from({ length: count }, () => {
      const [amount, home] = [BigInt(1 + roll() * roll()), ORIGINS[roll() % 4]];
      return ORIGINS.filter(() => roll() < 97).map((origin): Option => {
        const cost = origin === home ? 0 : roll();
        const draws: Option['draws'] = [
          [origin, amount + BigInt(cost)],
          [`gas ${origin}`, 1n],
        ];
        return { origin, cost, draws };
      });
    });
    const balances = new Map(
      ORIGINS.flatMap((origin) => [
        [origin, BigInt(roll() * count * 40)] as const,
        [`gas ${origin}`, BigInt(Math.floor((roll() * count) / 30))] as const,
      ]),
    );
    return { rows, balances };
  }

  const fits = (options: Option[], balances: Map<string, bigint>): boolean =>
    [...balances].every(
      ([key, held]) =>
        sum(options.flatMap(({ draws }) => draws.flatMap(([k, n]) => (k === key ? n : [])))) <=
        held,
    );
  const costOf = (options: Option[]): number => options.reduce((all, { cost }) => all + cost, 0);

  test('on seeded random balances it never overdraws, nor costs more than any single origin', () => {
    let [compared, cheaper] = [0, 0];

    for (let seed = 0; seed < 500; seed++) {
      const { rows, balances } = scenario(seed, 1 + (seed % 12));
      const placed = allocate(rows, balances).filter((option) => option !== null);
      expect(fits(placed, balances), `seed ${seed}`).toBe(true);

      for (const origin of ORIGINS) {
        const single = rows.flatMap((options) => options.filter((each) => each.origin === origin));
        if (single.length < rows.length || !fits(single, balances)) continue;

        expect(placed, `seed ${seed}`).toHaveLength(rows.length);
        expect(costOf(placed), `seed ${seed}`).toBeLessThanOrEqual(costOf(single));
        compared++;
        if (costOf(placed) < costOf(single)) cheaper++;
      }
    }
    expect(compared).toBeGreaterThan(200);
    expect(cheaper).toBeGreaterThan(100);
  });

  test('a scarce balance goes to the row that has no other origin', () => {
    const from = (origin: string, cost: number): Option => ({
      origin,
      cost,
      draws: [[origin, 10n]],
    });
    const balances = new Map(Object.entries({ a: 10n, b: 10n }));

    const allocation = allocate([[from('a', 0), from('b', 5)], [from('a', 1)]], balances);
    expect(allocation.map((option) => option?.origin)).toEqual(['b', 'a']);
  });
});
