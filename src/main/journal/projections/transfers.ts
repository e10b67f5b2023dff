import type { Updateable, UpdateQueryBuilder, UpdateResult } from 'kysely';
import { lookAlikeKey } from '../../../shared/families/addresses.ts';
import type { EventOf, JournalEvent, TransferEvent } from '../model/events.ts';
import type { Db, Tables } from '../model/tables.ts';
import { projections } from './projection.ts';
import { planColumns, stateColumns, termColumns } from './transfer-columns.ts';

type Columns = Tables['transfers'];
type Update = UpdateQueryBuilder<Tables, 'transfers', 'transfers', UpdateResult>;
type First = EventOf<'transfer_planned' | 'transfer_found'>;

export const transferProjections = projections<TransferEvent>(({ transfer }) => transfer, {
  async transfer_planned(db, event, at, seq) {
    if (event.predecessor !== null)
      await revise(db, event.predecessor, { successor: event.transfer });
    await insert(db, event, at, seq);
  },

  async transfer_found(db, event, at, seq) {
    await insert(db, event, at, seq);
    await revise(db, event.transfer, { funding: event.transaction });
  },

  transfer_replanned: (db, event, _at, seq) =>
    reviseUnsigned(db, event.transfer, { ...planColumns(event.plan), plan_event: seq }),

  async transfer_discarded(db, event, _at, seq) {
    await reviseUnsigned(db, event.transfer, {
      ...stateColumns(event.standing, seq),
      discarded: 1,
    });
    // Its predecessor loses its successor and can be resent again, unless its reference now belongs
    // to yet another transfer.
    await db
      .updateTable('transfers')
      .set((row) => ({ successor: null, revision: row('revision', '+', 1) }))
      .where('successor', '=', event.transfer)
      .where(({ not, exists, selectFrom }) =>
        not(
          exists(
            selectFrom('transfers as live')
              .select('live.id')
              .whereRef('live.reference', '=', 'transfers.reference')
              .whereRef('live.part', '=', 'transfers.part')
              .where('live.successor', 'is', null)
              .where('live.discarded', '=', 0),
          ),
        ),
      )
      .execute();
  },

  transfer_signed: (db, event, _at, seq) =>
    reviseUnsigned(db, event.transfer, {
      ...stateColumns(event.standing, seq),
      funding: event.transaction,
    }),

  async transfer_reclaimed(db, event, at, seq) {
    if (event.reason)
      await addNote(db, event.transfer, at, `A refund was signed. Reason: ${event.reason}`);
    await revise(db, event.transfer, {
      ...stateColumns(event.standing, seq),
      refunding: event.transaction,
    });
  },

  transfer_seen: (db, event, _at, seq) =>
    revise(db, event.transfer, { ...stateColumns(event.standing, seq), stale_reason: null }),

  transfer_stale: (db, event) => revise(db, event.transfer, { stale_reason: event.reason }),

  transfer_due: (db, event) => revise(db, event.transfer, { not_before: null }),

  // Neither raises the revision, so whoever acts on a dismissal reads it under the write lock.
  transfer_noted: (db, event, at) => addNote(db, event.transfer, at, event.text),

  async transfer_dismissed(db, event) {
    await db
      .updateTable('transfers')
      .set({ dismissed: event.need })
      .where('id', '=', event.transfer)
      .execute();
  },
});

export function isTransferEvent(event: JournalEvent): event is TransferEvent {
  return Object.hasOwn(transferProjections, event.kind);
}

export async function addNote(db: Db, transfer: string, at: string, text: string): Promise<void> {
  await db.insertInto('notes').values({ transfer, at, text, words: text.toLowerCase() }).execute();
}

async function insert(db: Db, event: First, at: string, seq: number): Promise<void> {
  const { transfer: id, batch, row, plan, standing } = event;

  await db
    .insertInto('transfers')
    .values({
      id,
      revision: 0,
      batch,
      ...termColumns(id, row, plan),
      discarded: 0,
      created_at: at,
      not_before: row.payDate && row.payDate.from > at ? row.payDate.from : null,
      ...planColumns(plan),
      ...stateColumns(standing, seq),
      first_event: seq,
      plan_event: seq,
    })
    .execute();

  const payees = (plan.script?.payees ?? [])
    .slice(1)
    .map((address) => ({ transfer: id, address, ends: lookAlikeKey(address) }));
  if (payees.length > 0) await db.insertInto('payees').values(payees).execute();
}

/** Enforces that a transfer is signed only once, and that its terms are fixed from then on. */
async function reviseUnsigned(db: Db, id: string, changes: Updateable<Columns>): Promise<void> {
  // An unsigned transfer has a stale reason only while it is held, and each of these changes ends
  // the hold.
  const { numUpdatedRows } = await revision(db, id, { ...changes, stale_reason: null })
    .where('status', '=', 'planned')
    .executeTakeFirstOrThrow();

  if (numUpdatedRows === 0n) throw new Error(`Transfer ${id} is no longer a plan.`);
}

async function revise(db: Db, id: string, changes: Updateable<Columns>): Promise<void> {
  await revision(db, id, changes).execute();
}

function revision(db: Db, id: string, changes: Updateable<Columns>): Update {
  return db
    .updateTable('transfers')
    .set((row) => ({ ...changes, revision: row('revision', '+', 1) }))
    .where('id', '=', id);
}
