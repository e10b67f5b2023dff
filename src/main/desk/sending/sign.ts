import type { Payload } from '../../chains/outbox.ts';
import type { JournalEvent } from '../../journal/model/events.ts';
import type { AnySigned } from '../../journal/model/records.ts';
import type { Db } from '../../journal/model/tables.ts';
import type { Desk } from '../model/desk.ts';

/**
 * The one place where the desk asks for a new signature. It returns events, and sends nothing:
 * bytes are broadcast only once they have been read back from the journal.
 */
export async function sign(
  desk: Desk,
  payloads: readonly Payload[],
  batch: string | null,
  eventFor: (transfer: string, signed: AnySigned) => JournalEvent | JournalEvent[],
): Promise<JournalEvent[]> {
  const events: JournalEvent[] = [];
  const labels = { batch, signedAt: desk.now().toISOString() };

  for (const payload of payloads) {
    for (const { signed, transfers } of await payload.sign(labels)) {
      events.push({ kind: 'transaction_signed', transaction: signed.id, signed });
      events.push(...transfers.flatMap((transfer) => eventFor(transfer, signed)));
    }
  }
  return events;
}

/** Whether the nonces that were signed are still the next ones. Call it under the write lock. */
export async function payloadsAreCurrent(db: Db, payloads: readonly Payload[]): Promise<boolean> {
  for (const payload of payloads) if (!(await payload.isCurrent(db))) return false;
  return true;
}
