import { isDeepStrictEqual } from 'node:util';
import { grouped, must, unique, zip } from '../../../shared/collections.ts';
import { failureIn } from '../../../shared/errors.ts';
import { requireCurrent } from '../../chains/lag.ts';
import { STALLED } from '../../chains/stall.ts';
import type { ChainViews } from '../../chains/views.ts';
import type { JournalEvent } from '../../journal/model/events.ts';
import type { AnyTransaction, Transfer } from '../../journal/model/records.ts';
import {
  listWatched,
  moveCursors,
  sendingTransfers,
} from '../../journal/queries/open-transfers.ts';
import { changedSince } from '../../journal/queries/revisions.ts';
import { markStale, type StaleMark } from '../../journal/queries/stale-marks.ts';
import {
  type Listed,
  listOpenTransactions,
  transactionsById,
} from '../../journal/queries/transactions.ts';
import { transfersById } from '../../journal/queries/transfers.ts';
import { GapInLogs } from '../../rails/kit/observation.ts';
import { type Desk, failingFast } from '../model/desk.ts';
import { byRoute } from '../model/rail-context.ts';
import { broadcasterOf, byOutbox } from '../sending/senders/open.ts';
import { type Observed, observeRoute, type Tracked } from './observe.ts';
import { pagesOf } from './pages.ts';
import { minedState, sendingState } from './unsent.ts';

export type Refreshed = {
  /** The transfers that the refresh tried to read. */
  ids: string[];
  /**
   * The failed look-ups: the reason, by transfer id. These transfers keep their last known status.
   */
  unseen: Map<string, string>;
  failures: string[];
};

type Reading = {
  transfers: Transfer[];
  stored: AnyTransaction[];
  /** `stored`, by id, each with the outcome that the chain now shows. */
  current: Map<string, AnyTransaction>;
  observedStates: Map<string, Observed>;
  unseen: Map<string, string>;
  /** Transfers whose logs must be read again from the start. */
  rewound: Set<string>;
  /** One of `stored` is no longer in the block that the journal has for it. */
  sawReorg: boolean;
  failures: string[];
};

/** The ids of the transactions that are refreshed with a page of transfers, besides their own. */
type Others = () => Promise<string[]>;

/** A reorg that undoes a transaction undoes the account's later ones, so the latest show it. */
const LATEST_PER_SENDER = 6;

const MOST_TRIES = 3;

/**
 * Brings every watched transfer up to date with the chains, and those in `also` too. If `also` is
 * given, a node or service that hangs is waited for only if those transfers need it.
 */
export async function refresh(desk: Desk, also: readonly string[] = []): Promise<Refreshed> {
  if (also.length === 0) return refreshAll(desk, also);

  const quick = await refreshAll(failingFast(desk), also);
  const isStalled = also.some((id) => quick.unseen.get(id)?.includes(STALLED));
  return isStalled ? refreshAll(desk, also) : quick;
}

async function refreshAll(desk: Desk, also: readonly string[]): Promise<Refreshed> {
  const { db } = desk.journal;
  const watched = await listWatched(db);
  const [listed, asked] = [new Set(watched.map(({ id }) => id)), new Set(also)];
  const load = async (ids: readonly string[]): Promise<Transfer[]> =>
    (await transfersById(db, ids)).filter(
      ({ id, funding, standing }) => funding && (standing.watched || asked.has(id)),
    );

  const [first, ...later] = pagesOf(watched);
  const unlisted = [...asked].filter((id) => !listed.has(id));
  const onFirst = new Set(first);
  const fundLater = new Set(watched.flatMap(({ id, funding }) => (onFirst.has(id) ? [] : funding)));
  const others: Others = async () => {
    const open = await listOpenTransactions(db);
    const latest = new Set(latestAmong(open));
    return open.map(({ id }) => id).filter((id) => latest.has(id) || !fundLater.has(id));
  };

  const all = [await refreshPage(desk, () => load([...first, ...unlisted]), others)];
  for (const page of later) all.push(await refreshPage(desk, () => load(page)));

  return {
    ids: unique([...listed, ...all.flatMap(({ ids }) => ids)]),
    unseen: new Map(all.flatMap(({ unseen }) => [...unseen])),
    failures: unique(all.flatMap(({ failures }) => failures)),
  };
}

/** Refreshes the transfers that are `sending`, and enough transactions to notice a reorg. */
export function refreshSending(desk: Desk): Promise<Refreshed> {
  const { db } = desk.journal;
  const others: Others = async () => latestAmong(await listOpenTransactions(db));
  return refreshPage(desk, () => sendingTransfers(db), others);
}

/** The ids of each sender's latest mined transactions, and of all that are not mined. */
function latestAmong(open: readonly Listed[]): string[] {
  return grouped(open, ({ account, chainId }) => `${account} ${chainId}`).flatMap((own) => {
    const mined = own.filter(({ isMined }) => isMined).slice(-LATEST_PER_SENDER);
    return [...mined, ...own.filter(({ isMined }) => !isMined)].map(({ id }) => id);
  });
}

async function refreshPage(
  desk: Desk,
  load: () => Promise<Transfer[]>,
  others?: Others,
): Promise<Refreshed> {
  for (let tries = 1; ; tries++) {
    let reading = await read(desk, await load(), (await others?.()) ?? []);
    if (reading.sawReorg) {
      // Only the latest transactions show a reorg. If they alone were updated, the earlier ones
      // would keep their dropped blocks, and be neither sent again nor seen to be displaced.
      const all = (await listOpenTransactions(desk.journal.db)).map(({ id }) => id);
      const known = new Set(reading.stored.map(({ id }) => id));
      if (all.some((id) => !known.has(id))) reading = await read(desk, await load(), all);
    }
    const skipped = await write(desk, reading);
    if (skipped.length > 0 && tries < MOST_TRIES) continue;

    const { transfers, unseen, failures } = reading;
    for (const id of skipped) unseen.set(id, 'Another process is changing it. Try again.');
    return { ids: transfers.map(({ id }) => id), unseen, failures: unique(failures) };
  }
}

async function read(desk: Desk, transfers: Transfer[], others: string[]): Promise<Reading> {
  const ids = [...others, ...transfers.flatMap(transactionsOf)];
  const stored = (await transactionsById(desk.journal.db, ids)).sort((a, b) => a.nonce - b.nonce);

  // Take the snapshots after reading the journal, so that no snapshot is older than a record.
  const views = desk.chains.views();
  const { current, failures, sawReorg } = await readTransactions(desk, views, stored);

  const reading: Reading = {
    transfers,
    stored,
    current,
    observedStates: new Map(),
    unseen: new Map(),
    rewound: new Set(),
    sawReorg,
    failures: [...failures.values()],
  };
  const mined: Tracked[] = [];

  for (const transfer of transfers) {
    const failure = transactionsOf(transfer).flatMap((id) => failures.get(id) ?? [])[0];
    const funded = must(current.get(must(transfer.funding)));
    const reclaiming = transfer.refunding !== null && !current.get(transfer.refunding)?.outcome;

    if (failure) reading.unseen.set(transfer.id, failure);
    else if (funded.outcome) mined.push({ ...transfer, funded, reclaiming });
    else
      reading.observedStates.set(transfer.id, {
        standing: sendingState(transfer, funded),
        cursor: null,
      });
  }

  await Promise.all(byRoute(mined).map((group) => readRoute(desk, views, group, reading)));
  return reading;
}

async function readTransactions(
  desk: Desk,
  views: ChainViews,
  stored: readonly AnyTransaction[],
): Promise<Pick<Reading, 'current' | 'sawReorg'> & { failures: Map<string, string> }> {
  const current = new Map(stored.map((transaction) => [transaction.id, transaction]));
  const failures = new Map<string, string>();
  const open = stored.filter(({ outcome }) => !outcome?.final);
  let sawReorg = false;

  const reads = byOutbox(open).map(async (queue) => {
    const failure = await failureIn(async () => {
      requireCurrent([await views.any(queue[0])], desk.realNow());

      const outcomes = await broadcasterOf(queue).outcomes(views, queue);
      for (const [each, outcome] of zip(queue, outcomes)) {
        const blockHash = outcome && 'blockHash' in outcome && outcome.blockHash;
        if (each.outcome && each.outcome.blockHash !== blockHash) sawReorg = true;

        if (outcome && 'failure' in outcome) failures.set(each.id, outcome.failure);
        else current.set(each.id, { ...each, outcome });
      }
    });
    if (failure) for (const { id } of queue) failures.set(id, failure);
  });

  await Promise.all(reads);
  return { current, failures, sawReorg };
}

async function readRoute(
  desk: Desk,
  views: ChainViews,
  group: [Tracked, ...Tracked[]],
  { observedStates, unseen, rewound, failures }: Reading,
): Promise<void> {
  const failure = await failureIn(async () => {
    try {
      const seen = await observeRoute(desk, views, group);
      for (const [{ id }, observed] of zip(group, seen)) {
        observedStates.set(id, observed);
        if (!observed.stale) continue;

        unseen.set(id, observed.stale);
        failures.push(observed.stale);
      }
    } catch (error) {
      if (error instanceof GapInLogs) for (const { id } of group) rewound.add(id);
      throw error;
    }
  });
  if (!failure) return;

  failures.push(failure);
  for (const transfer of group) {
    const { id, standing, funded, cursor } = transfer;
    unseen.set(id, failure);
    if (standing.status !== 'sending') continue;

    const mined = minedState(transfer, must(funded.outcome));
    observedStates.set(id, { standing: mined, cursor: rewound.has(id) ? null : cursor });
  }
}

/** Writes what has changed. Returns the transfers that another process changed first. */
async function write({ journal }: Desk, reading: Reading): Promise<string[]> {
  const { transfers, stored, current, observedStates, rewound } = reading;

  const outcomes = stored.flatMap(({ id, outcome: before }) => {
    const { outcome } = must(current.get(id));
    const event = { kind: 'transaction_seen', transaction: id, outcome } as const;
    return isDeepStrictEqual(outcome, before) ? [] : event;
  });
  const updates = transfers.flatMap((transfer) => {
    const { events, marks } = changesOf(transfer, reading);
    const observed = observedStates.get(transfer.id);
    const cursor = observed ? observed.cursor : rewound.has(transfer.id) ? null : transfer.cursor;

    const same = events.length + marks.length === 0 && isDeepStrictEqual(cursor, transfer.cursor);
    return same ? [] : { id: transfer.id, transfer, events, marks, cursor };
  });
  if (outcomes.length === 0 && updates.length === 0) return [];

  return journal.transact(async ({ db, record }) => {
    // A replacement signed meanwhile would look like a stranger's transaction in this reading.
    const resigned = await changedSince(db, 'transactions', stored);
    const changed = await changedSince(db, 'transfers', transfers);
    const { stand = [], skip = [] } = Object.groupBy(updates, ({ transfer }) =>
      changed.has(transfer.id) || transactionsOf(transfer).some((id) => resigned.has(id))
        ? 'skip'
        : 'stand',
    );

    await record([
      ...outcomes.filter(({ transaction }) => !resigned.has(transaction)),
      ...stand.flatMap(({ events }) => events),
    ]);
    await markStale(
      db,
      stand.flatMap(({ marks }) => marks),
    );
    await moveCursors(db, stand);
    return skip.map(({ id }) => id);
  });
}

function changesOf(
  { id, standing, staleReason }: Transfer,
  { observedStates, unseen }: Reading,
): { events: JournalEvent[]; marks: StaleMark[] } {
  const seen = observedStates.get(id)?.standing ?? standing;
  const changed = !isDeepStrictEqual(seen, standing);
  // An unwatched transfer is never refreshed, so a stale mark on it would never be cleared.
  const reason = seen.watched ? (unseen.get(id) ?? null) : null;

  return {
    events: changed ? [{ kind: 'transfer_seen', transfer: id, standing: seen }] : [],
    marks: reason === (changed ? null : staleReason) ? [] : [{ id, reason }],
  };
}

function transactionsOf({ funding, refunding }: Transfer): string[] {
  return [funding, refunding].filter((id) => id !== null);
}
