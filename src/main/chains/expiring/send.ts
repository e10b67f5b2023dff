// Sending on chains whose transactions expire: TON, Tron and Solana. Nothing there can replace or
// cancel signed bytes, so the same bytes are sent until they land or expire.
import { UnavailableError } from '../../../shared/errors.ts';
import type { JournalEvent } from '../../journal/model/events.ts';
import type { Journal } from '../../journal/model/journal.ts';
import {
  type ExpiringTransaction,
  latestAttempt,
  type TonTransaction,
} from '../../journal/model/records.ts';
import { transactionsById } from '../../journal/queries/transactions.ts';
import type { Head } from '../lag.ts';
import { NodeRefusal } from '../node-errors.ts';

export type Expiring = TonTransaction | ExpiringTransaction;

export type Broadcast = {
  /** What a refusal calls it. */
  noun: string;
  /** A node may drop it in silence, and has no mempool to query. */
  againAfterSeconds: number;
  send(raw: string): Promise<unknown>;
};

/** A full wave that a node has accepted most likely waits in its queue, so few are repeated a pass. */
const MOST_REPEATS = 10;

/** Whether it must not be sent again, because it was cancelled or is past its deadline. */
export function isUnwanted({ cancelWanted, sendBy }: Expiring, time: number): boolean {
  return cancelWanted || (sendBy !== null && time >= sendBy);
}

/** Reads these transactions back from the journal, and sends those that are due. */
export async function broadcast(
  journal: Journal,
  { name, head }: { name: string; head: Head },
  { noun, againAfterSeconds, send }: Broadcast,
  ids: readonly string[],
): Promise<void> {
  const wanted = (await transactionsById<Expiring>(journal.db, ids)).filter(
    (each) => !each.outcome && !isUnwanted(each, head.time),
  );
  const events: JournalEvent[] = [];
  let refusal: string | undefined;

  try {
    for (const current of due(wanted, head.time - againAfterSeconds)) {
      const { id: transaction, rejection } = current;
      const { hash, raw, acceptedAt } = attemptOf(current);
      const reason = await send(raw).then(() => null, reasonOf);

      // If a node has accepted it before, a refusal most likely means that it has just landed.
      if (acceptedAt !== null) continue;
      if (reason === null)
        events.push({ kind: 'transaction_accepted', transaction, hash, time: head.time });
      else if (reason !== rejection)
        events.push({ kind: 'transaction_rejected', transaction, reason });
      refusal ??= reason ?? undefined;
    }
  } finally {
    if (events.length > 0) await journal.record(events);
  }
  if (refusal) throw new UnavailableError(`The node of ${name} refused ${noun}: ${refusal}`);
}

/** All that no node has accepted, and a random few of those that one accepted by `time`. */
function due(wanted: readonly Expiring[], time: number): Expiring[] {
  const unsent = wanted.filter((each) => attemptOf(each).acceptedAt === null);
  const overdue = wanted.filter((each) => (attemptOf(each).acceptedAt ?? Infinity) <= time);

  const start = Math.floor(Math.random() * overdue.length);
  const repeats = [...overdue.slice(start), ...overdue.slice(0, start)].slice(0, MOST_REPEATS);
  return [...unsent.sort((a, b) => a.nonce - b.nonce), ...repeats];
}

function attemptOf(transaction: Expiring): Expiring['attempts'][0] {
  return latestAttempt<Expiring['attempts'][0]>(transaction);
}

function reasonOf(error: unknown): string {
  if (error instanceof NodeRefusal) return error.reason;
  throw error;
}
