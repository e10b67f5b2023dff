// Schedules, a float and batches are paid through faults: by two servers on PostgreSQL, or by one person.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Db } from '../../../src/main/journal/model/tables.ts';
import { batchesToSign } from '../../../src/main/journal/queries/batches.ts';
import { finished, startCli } from '../../support/cli.ts';
import { PAST_REWARD } from '../../support/desk.ts';
import { dice } from '../../support/dice.ts';
import type { FileRow } from '../../support/files.ts';
import { moveToPostgres } from '../../support/postgres.ts';
import { clientOf } from '../../support/server.ts';
import { drawDoom } from '../doom.ts';
import { CHANCES, injectFaults } from '../faults.ts';
import type { FullDesk } from '../round.ts';
import type { Ordered } from './audit.ts';
import { postBatch } from './client.ts';
import { startDatabase } from './database.ts';
import { addRules, batchOf, type Count, followClock, PERIOD_SECONDS } from './rules.ts';
import { serverOf } from './servers.ts';
import { endSchedules, settle } from './settle.ts';
import { type Strike, strike } from './strikes.ts';

/** `breaches` are those that showed on the way. The audit finds the rest. */
type Outcome = { ordered: Ordered; breaches: string[] };

/** A batch of `rows` is posted before each strike. */
type TeamRound = { seed: number; strikes: Strike[]; rows: number };

/** The client waits while this many of its batches have no answer. */
const IN_FLIGHT = 2;

const CATCH_UP_MS = 60_000;

/** No node can list another wallet's bare transaction, so its gas would keep a statement from closing. */
const FAULTS = (Object.keys(CHANCES) as (keyof typeof CHANCES)[]).filter(
  (fault) => fault !== 'nonce used by another wallet',
);

export async function runTeamRound(
  desk: FullDesk,
  { seed, strikes, rows }: TeamRound,
  count: Count,
): Promise<Outcome> {
  const roll = dice(seed);
  const breaches: string[] = [];
  const faults = await prepare(desk, count);
  const database = await startDatabase();
  await moveToPostgres(desk.folder, database.url);

  const local = desk.twin();
  await local.users.add({ name: 'Olga', roles: ['operator'] });
  const { token } = (await desk.command('tokens', 'create', 'erp', '--user', 'Olga', '--json'))
    .json;

  const servers = ['first', 'second'].map((name) => serverOf(desk, name, database.url, breaches));
  await Promise.all(servers.map((server) => server.start()));
  const olga = clientOf(servers[0]!.url!, { authorization: `Bearer ${token}` });
  const rules = await addRules(desk, olga, local);

  const site = { account: desk.role, servers, database, faults, token, count, breaches };
  const batches = strikes.map((_, step) => batchOf(`R${step}`, rows, roll));
  const posts: Promise<string | null>[] = [];
  const { db } = (await desk.reopen().open()).journal;

  for (const [step, kind] of strikes.entries()) {
    await posts.at(-IN_FLIGHT);
    await catchUp(db);
    await moveClock(desk, step, strikes.length, roll);
    posts.push(postBatch(site, `${seed} ${step}`, batches[step]!));
    await strike(site, kind, `${seed} ${step}`);
  }
  const refusals = await Promise.all(posts);
  for (const { status } of (await local.transfers.list({})).transfers)
    if (['delivered', 'refunded'].includes(status)) count(`${status} while faults fell`);
  await faults.calm();
  count('crash recoveries in the log of PostgreSQL', database.recoveries());

  const until = await endSchedules(desk, local, rules);
  for (const [step, refused] of refusals.entries()) {
    const again = refused && (await postBatch(site, `${seed} ${step} in calm`, batches[step]!));
    if (again) breaches.push(again);
  }
  await settle(desk, local, rules, count);
  await Promise.all(servers.map((server) => server.stop()));

  return { ordered: { rows: batches.flat(), rules, until }, breaches };
}

/** One person's home in SQLite, where only `waybill sync` runs, and is killed. */
export async function runSoloRound(
  desk: FullDesk,
  { seed, starts }: { seed: number; starts: number },
  count: Count,
): Promise<Outcome> {
  const roll = dice(seed);
  const breaches: string[] = [];
  const faults = await prepare(desk, count);
  const rules = await addRules(desk, desk.api, desk.api);
  const rows: FileRow[] = batchOf('R', 20, roll);
  await desk.approve(await desk.plan(rows));

  for (let start = 0; start < starts; start++) {
    await moveClock(desk, start, starts, roll);
    const child = startCli(desk.folder, ['sync']);
    faults.begin(`${seed} ${start}`, drawDoom(child, 4, dice(`${seed} ${start}`), count));

    const { stderr } = await finished(child);
    if (/^\s+at .*:\d+/m.test(stderr)) breaches.push(`It crashed: ${stderr.slice(-900)}`);
  }
  await faults.calm();

  const until = await endSchedules(desk, desk.api, rules);
  await settle(desk, desk.api, rules, count);
  return { ordered: { rows, rules, until }, breaches };
}

/** Kills can come faster than the servers sign, which would leave most rows to be paid in the calm. */
async function catchUp(db: Db): Promise<void> {
  const end = Date.now() + CATCH_UP_MS;
  while ((await batchesToSign(db)).length > IN_FLIGHT && Date.now() < end) await sleep(200);
}

function prepare(desk: FullDesk, count: Count): ReturnType<typeof injectFaults> {
  followClock(desk, desk.folder);
  desk.configure(({ accounts }) => {
    accounts[desk.role].autoRefund = true;
  });
  return injectFaults(desk, count, false, FAULTS);
}

/** Mostly to the next run, at times past several, and once so far that unfilled rows can be refunded. */
async function moveClock(
  { practice: { controls } }: FullDesk,
  step: number,
  steps: number,
  roll: () => number,
): Promise<void> {
  if (step === Math.floor(0.7 * steps)) await controls.advance(PAST_REWARD);
  else if (step % 2 === 0) await controls.advance(PERIOD_SECONDS * (roll() < 10 ? 3 : 1));
}
