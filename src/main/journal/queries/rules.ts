import { sum } from '../../../shared/amount.ts';
import type { Rule, RuleTrouble, Run } from '../../../shared/automation.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { quoted } from '../../../shared/parsed.ts';
import { decode } from '../model/json.ts';
import type { Transfer } from '../model/records.ts';
import type { Db } from '../model/tables.ts';
import { run, select } from './transfer-rows.ts';

/** A schedule makes no run that is due at or before `doneUntil`. */
export type StoredRule = { rule: Rule; doneUntil: string; trouble: RuleTrouble | null };

const LATEST_MOVES = 20;

export async function readRules(db: Db): Promise<StoredRule[]> {
  const rows = await db.selectFrom('rules').select(['data', 'done_until', 'trouble']).execute();
  return rows
    .map(({ data, done_until, trouble }) => ({
      rule: decode<Rule>(data),
      doneUntil: done_until,
      trouble: trouble === null ? null : decode<RuleTrouble>(trouble),
    }))
    .sort((a, b) => a.rule.name.localeCompare(b.rule.name));
}

export async function findRule(db: Db, id: string): Promise<StoredRule | undefined> {
  return (await readRules(db)).find(({ rule }) => rule.id === id);
}

export async function requireRule(db: Db, id: string): Promise<Rule> {
  const found = await findRule(db, id);
  if (!found) throw new RefusedError(`No schedule or float has the id ${quoted(id)}.`);
  return found.rule;
}

export async function textOfRule(db: Db, id: string): Promise<string> {
  const row = await db.selectFrom('rules').select('file').where('id', '=', id).executeTakeFirst();
  return row ? decode(row.file) : '';
}

/** The latest first. `rule` may also be a batch that was repeated. */
export async function lastRuns(db: Db, rule: string, limit: number): Promise<Run[]> {
  const runs = db.selectFrom('rule_runs').select('data').where('rule', '=', rule);
  return (await runs.orderBy('place', 'desc').limit(limit).execute()).map(toRun);
}

/** When the last run was due, of those that were due by `time`. */
export async function lastDue(db: Db, rule: string, time: string): Promise<string | undefined> {
  const runs = db.selectFrom('rule_runs').select('due').where('rule', '=', rule);
  return (await runs.where('due', '<=', time).orderBy('due', 'desc').limit(1).executeTakeFirst())
    ?.due;
}

export async function pendingRuns(db: Db): Promise<{ rule: string; run: Run }[]> {
  const runs = db.selectFrom('rule_runs').select(['rule', 'data']).where('state', '=', 'pending');
  const rows = await runs.orderBy('due').orderBy('batch').execute();
  return rows.map((row) => ({ rule: row.rule, run: toRun(row) }));
}

export async function runOfBatch(db: Db, batch: string): Promise<Run | undefined> {
  const runs = db.selectFrom('rule_runs').select('data').where('batch', '=', batch);
  return (await runs.execute()).map(toRun)[0];
}

export async function usedUnder(db: Db, rule: string, authority: string): Promise<bigint> {
  const runs = db.selectFrom('rule_runs').select('data').where('rule', '=', rule);
  return sum(
    (await runs.where('state', '=', 'sent').execute())
      .map(toRun)
      .flatMap(({ sending }) =>
        sending.state === 'sent' && sending.authority === authority ? sending.amount : [],
      ),
  );
}

/** The transfers into and out of one balance: all that are open, and the latest of the rest. */
export async function movesOf(
  db: Db,
  { address, chain, token }: { address: string; chain: string; token: string },
): Promise<Transfer[]> {
  const ends = [
    { recipient: address, chain, token },
    { account: address, from_chain: chain, from_token: token },
  ];
  const ids = db.selectFrom('transfers').select('id');
  const latest: string[] = [];
  for (const end of ends) {
    const own = ids.where((row) => row.and(end));
    latest.push(...(await own.orderBy('seq', 'desc').limit(LATEST_MOVES).execute()).map(idOf));
  }

  // One statement, so that a transfer which changes status meanwhile is not missed.
  const open = ids
    .where('status', '=', 'planned')
    .union(ids.where((row) => row('watched', '=', row.lit(1))))
    .union(ids.where('reclaim', 'is not', null))
    .union(ids.where('id', 'in', ['', ...latest]));
  return run(
    select(db)
      .where('transfers.id', 'in', open)
      .where((row) => row.or(ends.map((end) => row.and(end)))),
  );
}

function idOf({ id }: { id: string }): string {
  return id;
}

function toRun({ data }: { data: string }): Run {
  return decode(data);
}
