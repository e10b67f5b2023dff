import { type Hex, size } from 'viem';
import { UnavailableError } from '../../../../shared/errors.ts';
import { gistOf } from '../../../../shared/words.ts';
import type { JournalEvent } from '../../../journal/model/events.ts';
import type { Journal } from '../../../journal/model/journal.ts';
import { latestAttempt, type Transaction } from '../../../journal/model/records.ts';
import { NodeRefusal } from '../../node-errors.ts';
import { learnLimit } from '../limits.ts';
import { type Refusal, refusalIn } from '../refusals.ts';
import type { Snapshot } from '../snapshot.ts';

type Refused = Refusal & { reason: string };

/**
 * Sends without waiting for blocks, and stops at the first refusal. `transactions` are in nonce order,
 * and `queue` is all that the account has waiting.
 */
export async function broadcast(
  journal: Journal,
  chain: Snapshot,
  transactions: readonly Transaction[],
  queue: readonly Transaction[],
): Promise<void> {
  const events: JournalEvent[] = [];
  const sent = new Set<Transaction>();

  async function send(transaction: Transaction): Promise<Refused | null> {
    const { id, gas, rejection } = transaction;
    const { hash, raw, acceptedAt, cancels } = latestAttempt(transaction);

    const refused = await offer(chain, raw);
    // A cancellation has nothing left to do at a nonce that is used.
    if (refused && !(cancels && refused.kind === 'nonce_used')) {
      learnLimit(chain, refused, { bytes: size(raw), gas });
      return refused;
    }

    sent.add(transaction);
    if (acceptedAt === null || rejection !== null)
      events.push({ kind: 'transaction_accepted', transaction: id, hash, time: chain.head.time });
    return null;
  }

  function stopAt(transaction: Transaction, { kind, reason }: Refused): void {
    // Another home may have paid at that nonce, so the later ones wait until a block shows who did.
    if (kind === 'nonce_used') return;

    const { id, nonce, rejection } = transaction;
    if (
      gistOf(reason) !== gistOf(rejection ?? '') ||
      latestAttempt(transaction).rejectedAt === undefined
    )
      events.push({ kind: 'transaction_rejected', transaction: id, reason, time: chain.head.time });

    // It is only waiting for an earlier transaction, and the next pass sends it again.
    const followsOurs = queue.some((each) => each.nonce === nonce - 1);
    if (kind === 'in_flight_limit' || (kind === 'nonce_gap' && followsOurs)) return;
    throw new UnavailableError(`The node of ${chain.name} refused nonce ${nonce}: ${reason}`);
  }

  try {
    // Cancellations go last nonce first, since freeing an early nonce lets the later payments in
    // the mempool be mined. A node that takes nonces only in order holds no later payment to
    // cancel.
    for (const transaction of transactions
      .filter((each) => latestAttempt(each).cancels)
      .toReversed()) {
      const refused = await send(transaction);
      if (refused?.kind === 'nonce_gap' || refused?.kind === 'in_flight_limit') break;
      if (refused) return stopAt(transaction, refused);
    }

    for (const transaction of transactions.filter((each) => !sent.has(each))) {
      const refused = await send(transaction);
      if (refused) return stopAt(transaction, refused);
    }
  } finally {
    await journal.record(events);
  }
}

/** Null once the node has the bytes. */
async function offer({ rpc }: Snapshot, raw: Hex): Promise<Refused | null> {
  try {
    await rpc({ method: 'eth_sendRawTransaction', params: [raw] });
    return null;
  } catch (error) {
    if (!(error instanceof NodeRefusal)) throw error;

    const refusal = refusalIn(error.reason);
    return refusal.kind === 'known' ? null : { ...refusal, reason: error.reason };
  }
}
