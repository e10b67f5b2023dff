import { rescaleDown } from '../../../shared/amount.ts';
import type { Float, Rule, Run } from '../../../shared/automation.ts';
import { own } from '../../../shared/collections.ts';
import { type Config, evmChain } from '../../../shared/config.ts';
import type { Row } from '../../../shared/transfer.ts';
import type { Transfer } from '../../journal/model/records.ts';
import type { Db } from '../../journal/model/tables.ts';
import { lastRuns, movesOf } from '../../journal/queries/rules.ts';
import { liveTransfers, transfersOfBatch } from '../../journal/queries/transfers.ts';
import type { Desk } from '../model/desk.ts';
import { isReleased } from '../payouts/plan/match.ts';
import { digestOfRule } from './authority.ts';
import { holdingOf, moveFor, readLevel } from './level.ts';
import { isUnchanged, makeRun } from './make-run.ts';

/** Without it, a draft that a person discards would be back at once. */
const REST_AFTER_DISCARD_MS = 3_600_000;

/** Makes the top-up or the sweep that the float calls for, if any, and gives its batch. */
export async function runFloat(desk: Desk, rule: Rule<Float>): Promise<string | null> {
  const { config, journal, now } = desk;
  const { id, terms, authors } = rule;

  const [last] = await lastRuns(journal.db, id, 1);
  const earlier = last && (await transferOf(journal.db, last));
  if (earlier?.standing.status === 'planned') return null;
  if (last && !earlier && (await isResting(journal.db, last, now()))) return null;

  const level = await readLevel(desk, terms);
  const move = moveFor(terms, level);
  if (!move) return null;

  const isTopUp = 'topUp' in move;
  const row = isTopUp ? topUpOf(config, terms, move.topUp) : sweepOf(config, terms, move.sweep);
  if (row.amount === 0n) return null;

  const failed = earlier && isReleased(earlier) ? earlier : undefined;
  const isSameWay = failed?.row.recipient === row.recipient && failed.row.chain === row.chain;
  const known = new Set(level.moves.map((each) => each.id));
  const place = (last?.place ?? 0) + 1;

  const batch = await makeRun(desk, {
    rule: id,
    name: `${isTopUp ? 'Top-up' : 'Sweep'} of ${rule.name}`,
    run: { place, prefix: `${id}/${place}`, due: now().toISOString(), authors },
    rows: [row],
    options: { account: isTopUp ? terms.from.account : terms.account },
    predecessor: isSameWay && !failed.dismissal ? failed.id : undefined,
    sending:
      rule.authority && !failed
        ? { digest: digestOfRule(config, terms, []) }
        : { why: failed ? 'The run before it did not arrive, so a person decides.' : null },
    holds: async (db) =>
      (await isUnchanged(db, rule)) &&
      (await movesOf(db, holdingOf(config, terms))).every((each) => known.has(each.id)),
  });
  return typeof batch === 'string' ? batch : null;
}

/** Its transfer, or the latest resend of that. There is none once it is discarded. */
async function transferOf(db: Db, { prefix }: Run): Promise<Transfer | undefined> {
  return (await liveTransfers(db, 'reference', [`${prefix}#1`]))[0];
}

async function isResting(db: Db, { batch }: Run, now: Date): Promise<boolean> {
  return (await transfersOfBatch(db, batch))
    .flatMap(({ standing }) => standing.stages)
    .some(
      ({ name, at }) =>
        name === 'discarded' && Math.abs(now.getTime() - Date.parse(at)) < REST_AFTER_DISCARD_MS,
    );
}

function topUpOf(config: Config, float: Float, amount: bigint): Row {
  return rowOf(config, float, float, float.from.chain, amount);
}

function sweepOf(config: Config, float: Float, amount: bigint): Row {
  const { chain, from, vault: market } = float;
  if (market === null) return rowOf(config, float, from, chain, amount);

  const isLent = own(evmChain(config, chain)?.markets ?? {}, market)?.kind === 'aave-v3';
  return {
    ...rowOf(config, float, float, chain, amount),
    instructions: {
      actions: [{ do: isLent ? 'lend' : 'deposit', market, amount: 'all' }],
      recipe: null,
      fallback: null,
    },
  };
}

function rowOf(
  config: Config,
  { token, decimals }: Float,
  { account, chain }: Float['from'],
  fromChain: string,
  amount: bigint,
): Row {
  const { address, asset } = holdingOf(config, { account, chain, token });
  return {
    ...{ line: 1, recipient: address, token, chain, fromChain },
    amount: rescaleDown(amount, decimals, asset.decimals),
    decimals: asset.decimals,
    ...{ reference: null, memo: null, fromToken: null, rail: null },
  };
}
