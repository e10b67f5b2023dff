import { createHash } from 'node:crypto';
import type { Review } from '../../../../shared/batch.ts';
import { defined, grouped, must } from '../../../../shared/collections.ts';
import { type Cursor, type Plan, type Row, termsOf } from '../../../../shared/transfer.ts';
import type { TransferState } from '../../../../shared/transfer-state.ts';
import { isoTime } from '../../../../shared/words.ts';
import { adapterOf } from '../../../chains/registry.ts';
import type { ChainViews } from '../../../chains/views.ts';
import type { JournalEvent } from '../../../journal/model/events.ts';
import type { ExternalTransaction, Transfer } from '../../../journal/model/records.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { watchedTransfers } from '../../../journal/queries/open-transfers.ts';
import { transactionsById } from '../../../journal/queries/transactions.ts';
import {
  transfersBegunIn,
  transfersById,
  transfersWithOrders,
} from '../../../journal/queries/transfers.ts';
import { railOf } from '../../../rails/registry.ts';
import { findAccount } from '../../../signers/open.ts';
import type { Desk } from '../../model/desk.ts';
import { newBatchId } from '../../model/draft.ts';
import { discardEvent, foundState } from '../../tracking/unsent.ts';
import type { Found } from './search.ts';

/**
 * `unaddressed` are the origin transactions of those whose recipient the journal lacks. An earlier
 * search may have recorded one so, and a record is not rewritten.
 */
export type Adopted = { ids: string[]; added: number; unaddressed: string[] };

type Rebuilt = { id: string; plan: Plan; funding: Found['funding']; ours: boolean };

/**
 * Two chains' clocks need not agree, and a solver may fill an order that is still in the mempool.
 */
const SKEW_SECONDS = 3_600;

const NO_REVIEW: Review = {
  digest: '',
  transfers: 0,
  signatures: 0,
  outflows: [],
  payouts: [],
  gas: [],
  errors: [],
  warnings: [],
};

/**
 * Adds the found transfers that the journal lacks, as one batch, and returns the id of each.
 * Refresh first: the journal's own transfers are recognised by their origin transaction.
 */
export async function adopt(
  desk: Desk,
  views: ChainViews,
  all: readonly Found[],
  name: string,
): Promise<Adopted> {
  const rebuilt: Rebuilt[] = [];
  const starts = new Map<string, Cursor>();
  const payers = new Map<string, boolean>();

  for (const [found] of grouped(all, idOf)) {
    const { rail, plan, funding, opaque, addressed } = found;
    const ends = `${funding.hash} ${plan.to.chainId}`;
    const since = plan.since ?? starts.get(ends) ?? (await startOf(views, found));
    starts.set(ends, since);

    const times = { since, validUntil: funding.time, sendBy: funding.time };
    rebuilt.push({
      id: idOf(found),
      plan: { ...plan, ...times, rail, found: defined({ opaque, addressed }) },
      funding,
      ours: await isPaidByUs(desk, views, found, payers),
    });
  }

  return desk.journal.transact(async ({ db, record }) => {
    const known = await recognise(db, rebuilt);
    const isSigned = ({ id }: Rebuilt): boolean => Boolean(known.get(id)?.funding);
    const fresh = rebuilt.filter((each) => !isSigned(each));

    if (fresh.length > 0) await record(await eventsFor(desk, db, fresh, known, name));
    return {
      ids: rebuilt.map((each) => (isSigned(each) ? must(known.get(each.id)).id : each.id)),
      added: fresh.length,
      unaddressed: rebuilt.filter(isSigned).flatMap(({ id, funding }) => {
        const { found } = must(known.get(id)).plan;
        return found?.opaque && !found.addressed ? funding.hash : [];
      }),
    };
  });
}

/** The id is deterministic, however often and by whichever search key the transfer is found. */
function idOf({ rail, key, plan, funding }: Found): string {
  const identity = plan.orderId ?? `${plan.from.chainId} ${funding.hash} ${key}`;
  return `t_${createHash('sha256').update(`${rail} ${identity}`).digest('hex').slice(0, 14)}`;
}

/**
 * Eco, Across and OIF let anybody name any address as the sender. Were that believed, a stranger could
 * publish a transfer in the treasury's name, let it expire, and have support resend it.
 */
async function isPaidByUs(
  { config }: Desk,
  views: ChainViews,
  { plan: { account, from }, funding: { hash } }: Found,
  answers: Map<string, boolean>,
): Promise<boolean> {
  if (!findAccount(config, account)) return false;

  const { wasPaidBy } = await adapterOf(from.family);
  if (!wasPaidBy) return true;

  const key = `${hash} ${account} ${from.address}`;
  const payer = { token: from.address, holder: account };
  const isPaid = answers.get(key) ?? (await wasPaidBy(await views.any(from), hash, payer));
  answers.set(key, isPaid);
  return isPaid;
}

async function startOf(views: ChainViews, { plan: { from, to }, funding }: Found): Promise<Cursor> {
  const origin = funding.block - 1;
  if (to.chainId === from.chainId) return { origin, destination: origin };

  const { blockBefore } = await adapterOf(to.family);
  const destination = (await blockBefore?.(await views.any(to), funding.time - SKEW_SECONDS)) ?? 0;
  return { origin, destination };
}

/**
 * Matches each found transfer to one in the journal. The match may be unsigned, if the journal was
 * restored from a backup made before it was sent.
 */
async function recognise(db: Db, rebuilt: readonly Rebuilt[]): Promise<Map<string, Transfer>> {
  const earlier = await transfersById(
    db,
    rebuilt.map(({ id }) => id),
  );
  const ordered = await transfersWithOrders(
    db,
    rebuilt.flatMap(({ plan }) => plan.orderId ?? markOf(plan) ?? []),
  );
  const begun = await transfersBegunIn(
    db,
    rebuilt.map(({ funding }) => funding.hash),
  );
  // A transfer mined since the last refresh has no origin transaction yet, so only `markOf` can
  // match it.
  const sending = (await watchedTransfers(db)).filter(
    ({ plan, standing }) => standing.status === 'sending' && markOf(plan),
  );

  const known = new Map(earlier.map((transfer) => [transfer.id, transfer]));
  const live = ordered.filter(
    ({ funding, standing }) => funding !== null || standing.status === 'planned',
  );
  // An order's id is a hash, and means the same on every rail that shares its contracts.
  const byOrder = new Map(live.map((transfer) => [transfer.plan.orderId, transfer]));
  const unclaimed = new Map(
    [...begun, ...live, ...sending]
      // A displaced transfer records the transaction that took its nonce, which is a different
      // payment.
      .filter(({ plan, standing }) => !plan.found && !wasDisplaced(standing))
      .map((each) => [each.id, each]),
  );
  const byKey = Map.groupBy(unclaimed.values(), ({ plan }) => keyOf(plan));

  // Equal payments in one transaction cannot be told apart, so they are matched one to one.
  function claim({ plan, funding }: Rebuilt): Transfer | undefined {
    const alike = byKey.get(keyOf(plan))?.filter(({ id }) => unclaimed.has(id)) ?? [];
    const same =
      alike.find(({ standing }) => standing.originTx === funding.hash) ??
      alike.find((each) => each.plan.orderId !== null || sending.some(({ id }) => id === each.id));
    if (same) unclaimed.delete(same.id);
    return same;
  }

  for (const each of rebuilt) {
    const { orderId } = each.plan;
    const same = known.get(each.id) ?? (orderId === null ? claim(each) : byOrder.get(orderId));
    if (same) known.set(each.id, same);
  }
  return known;
}

function wasDisplaced({ status, stages }: TransferState): boolean {
  return status === 'failed' && stages.some(({ name }) => name === 'displaced');
}

function markOf(plan: Plan): string | undefined {
  return railOf(plan).markOf?.(plan);
}

function keyOf(plan: Plan): string {
  return [plan.rail, plan.account, plan.from.chainId, markOf(plan) ?? termsOf(plan)].join();
}

async function eventsFor(
  { now }: Desk,
  db: Db,
  fresh: readonly Rebuilt[],
  drafts: ReadonlyMap<string, Transfer>,
  name: string,
): Promise<JournalEvent[]> {
  const [batch, at] = [newBatchId(), now().toISOString()];
  const events: JournalEvent[] = [
    {
      kind: 'batch_opened',
      batch,
      name,
      source: 'found',
      file: null,
      options: {},
      review: NO_REVIEW,
    },
  ];

  const externals = fresh.map((each) => externalTransactionOf(each, at));
  const recorded = new Set(
    (
      await transactionsById(
        db,
        externals.map(({ id }) => id),
      )
    ).map(({ id }) => id),
  );

  for (const [index, { id, plan, funding, ours }] of fresh.entries()) {
    const signed = must(externals[index]);
    const transaction = signed.id;
    if (!recorded.has(transaction)) {
      events.push(
        { kind: 'transaction_sighted', transaction, signed },
        { kind: 'transaction_seen', transaction, outcome: funding },
      );
      recorded.add(transaction);
    }

    const draft = drafts.get(id);
    if (draft)
      events.push(discardEvent(draft, at, `It had been sent already, and was found as ${id}.`));

    const { reference = null, memo = null } = draft?.row ?? {};
    const row = { ...rowOf(plan), line: index + 1, reference, memo };
    const standing = foundState(signed, ours);
    events.push({ kind: 'transfer_found', transfer: id, batch, row, plan, standing, transaction });
  }
  return events;
}

function externalTransactionOf(
  { plan: { from }, funding: { hash, block, time } }: Rebuilt,
  foundAt: string,
): ExternalTransaction {
  const id = `${from.chainId}:${hash}`;

  return {
    id,
    account: id,
    chain: from.chain,
    chainId: from.chainId,
    nonce: 0,
    purpose: 'fund',
    batch: null,
    sendBy: null,
    since: block - 1,
    signedAt: isoTime(time),
    foundAt,
    attempts: [{ hash, cancels: false, acceptedAt: time }],
  };
}

function rowOf({
  recipient,
  amount,
  from,
  to,
  riders,
}: Plan): Omit<Row, 'line' | 'reference' | 'memo'> {
  const { token, decimals, chain } = to;
  return {
    recipient,
    amount,
    token,
    decimals,
    chain,
    fromChain: from.chain,
    fromToken: from.token,
    rail: null,
    ...(riders && { riders }),
  };
}
