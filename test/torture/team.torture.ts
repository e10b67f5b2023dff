import { encodeFunctionData, erc20Abi } from 'viem';
import { afterAll, expect, test } from 'vitest';
import { usdc } from '../support/desk.ts';
import { dice } from '../support/dice.ts';
import { withExpiringChains } from '../support/expiring-desk.ts';
import { tonDeskForEachTest } from '../support/ton-desk.ts';
import { PROTOCOLS, type Tally } from './round.ts';
import { auditRound } from './team/audit.ts';
import { runSoloRound, runTeamRound } from './team/round.ts';
import type { Count } from './team/rules.ts';
import type { Strike } from './team/strikes.ts';

const FIRST_SEED = Number(process.env.TORTURE_SEED ?? 1);
const ROUNDS = Number(process.env.TORTURE_ROUNDS ?? 4);
const SEEDS = Array.from({ length: ROUNDS }, (_, round) => FIRST_SEED + round);

/** Of a server, in each round. PostgreSQL gets a quarter as many. */
const KILLS = Number(process.env.TORTURE_KILLS ?? 20);
const ROWS = 18;

const desk = withExpiringChains(tonDeskForEachTest(PROTOCOLS));
const [team, solo]: [Tally, Tally] = [{}, {}];

const countIn =
  (tally: Tally): Count =>
  (what, times = 1) => {
    tally[what] = (tally[what] ?? 0) + times;
  };

/** A lease takes half a minute to run out, so in three rounds of four a crash of PostgreSQL ends it. */
function strikesOf(seed: number): Strike[] {
  const roll = dice(`${seed} strikes`);
  const strikes: Strike[] = [
    ...Array(KILLS).fill('server'),
    ...Array(Math.ceil(KILLS / 4)).fill('database'),
    seed % 4 === 1 ? 'freeze' : 'freeze and database',
  ];
  return strikes
    .map((kind) => ({ kind, place: roll() }))
    .sort((a, b) => a.place - b.place)
    .map(({ kind }) => kind);
}

afterAll(() => {
  for (const tally of [team, solo]) console.table(Object.fromEntries(Object.entries(tally).sort()));
});

test.each(SEEDS)('two servers on PostgreSQL, seed %i', async (seed) => {
  const round = { seed, strikes: strikesOf(seed), rows: ROWS };
  const { ordered, breaches } = await runTeamRound(desk, round, countIn(team));
  breaches.push(...(await auditRound(desk, ordered, countIn(team))));
  desk.skipAudit('It has been run on the journal in PostgreSQL.');

  const replay = `Replay it with TORTURE_SEED=${seed} TORTURE_ROUNDS=1`;
  expect(breaches, [...breaches, replay].join('\n')).toEqual([]);
});

test.runIf(ROUNDS * KILLS >= 80)('every strike fell, and on servers that were paying', () => {
  const wanted = [
    ...['server kills: first', 'server kills: second', 'server kills at its own send'],
    ...[
      'PostgreSQL kills in a write',
      'freezes past the lease',
      'request repeated after no answer',
    ],
    ...['runs sent by their authority', 'runs that name skipped ones', 'top-ups of the float'],
    'refunded while faults fell',
  ];
  expect(wanted.filter((what) => !team[what])).toEqual([]);
  expect(team['crash recoveries in the log of PostgreSQL']).toBe(team['PostgreSQL kills']);
  expect(team['delivered while faults fell']).toBeGreaterThan(team.transfers! / 2);
});

test('one person on SQLite, whose audit then catches a second payment of each kind', async () => {
  const round = { seed: FIRST_SEED, starts: KILLS };
  const { ordered, breaches } = await runSoloRound(desk, round, countIn(solo));
  breaches.push(...(await auditRound(desk, ordered, countIn(solo))));
  expect(breaches, breaches.join('\n')).toEqual([]);

  desk.skipAudit('Its books are now meant to be wrong.');
  const twice = [ordered.rows, ordered.rules.schedules[0]!.rows].map(
    (rows) => rows.find((each) => each.chain === 'base')!,
  );
  for (const { recipient, amount } of twice) {
    const args = [recipient, usdc(amount)] as const;
    await desk.practice.sendAs('base', desk.role, {
      to: desk.practice.token('base', 'USDC'),
      data: encodeFunctionData({ abi: erc20Abi, functionName: 'transfer', args }),
    });
  }
  await desk.practice.mint('arbitrum', 'USDC', desk.account, usdc('600'));

  // The schedules are paused, so the runs that are owed by a later time were never made.
  const caught = await auditRound(desk, { ...ordered, until: ordered.until + 3_600_000 });
  for (const words of [
    ...twice.map(({ recipient }) => `${recipient} received`),
    ...['left the account on base', 'The float was topped up by 600000000', 'has 0 runs for'],
  ])
    expect(caught).toContainEqual(expect.stringContaining(words));
});
