import type { Updateable } from 'kysely';
import { lookAlikeKey } from '../../../shared/families/addresses.ts';
import type { Simulation } from '../../../shared/transfer.ts';
import type { EventOf, JournalEvent, TransferEvent } from '../model/events.ts';
import { encode } from '../model/json.ts';
import type { Db, Tables } from '../model/tables.ts';
import { projections } from './projection.ts';
import { planColumns, stateColumns, termColumns } from './transfer-columns.ts';

type Columns = Tables['transfers'];
type Planned = Omit<EventOf<'transfer_planned'>, 'kind'>;

const NOT_SIMULATED: Simulation = {
  ok: false,
  state: 'unavailable',
  reason: 'It was found on the chain, and not planned here.',
  changes: [],
};

export const transferProjections = projections<TransferEvent>(({ transfer }) => transfer, {
  transfer_planned: (db, event, at) => insert(db, event, at),

  async transfer_found(db, event, at) {
    await insert(db, { ...event, simulation: NOT_SIMULATED, predecessor: null }, at);
    await revise(db, event.transfer, { funding: event.transaction });
  },

  async transfer_replanned(db, event) {
    await reviseUnsigned(db, event.transfer, planColumns(event.plan));
    await setDetails(db, event.transfer, {
      plan: encode(event.plan),
      simulation: encode(event.simulation),
    });
  },

  async transfer_discarded(db, event) {
    await reviseUnsigned(db, event.transfer, { ...stateColumns(event.standing), discarded: 1 });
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
    await setDetails(db, event.transfer, { standing: encode(event.standing) });
  },

  async transfer_signed(db, event) {
    await reviseUnsigned(db, event.transfer, {
      ...stateColumns(event.standing),
      funding: event.transaction,
    });
    await setDetails(db, event.transfer, { standing: encode(event.standing) });
  },

  async transfer_reclaimed(db, event, at) {
    if (event.reason)
      await addNote(db, event.transfer, at, `A refund was signed. Reason: ${event.reason}`);
    await revise(db, event.transfer, {
      ...stateColumns(event.standing),
      refunding: event.transaction,
    });
    await setDetails(db, event.transfer, { standing: encode(event.standing) });
  },

  async transfer_seen(db, event) {
    await revise(db, event.transfer, { ...stateColumns(event.standing), stale_reason: null });
    await setDetails(db, event.transfer, { standing: encode(event.standing) });
  },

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

async function insert(db: Db, event: Planned, at: string): Promise<void> {
  const { transfer: id, batch, row, plan, simulation, standing, predecessor } = event;
  if (predecessor !== null) await revise(db, predecessor, { successor: id });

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
      ...stateColumns(standing),
    })
    .execute();

  await db
    .insertInto('transfer_details')
    .values({
      id,
      row: encode(row),
      plan: encode(plan),
      simulation: encode(simulation),
      standing: encode(standing),
    })
    .execute();

  const payees = (plan.script?.payees ?? [])
    .slice(1)
    .map((address) => ({ transfer: id, address, ends: lookAlikeKey(address) }));
  if (payees.length > 0) await db.insertInto('payees').values(payees).execute();
}

/** Enforces that a transfer is signed only once, and that its terms are fixed from then on. */
async function reviseUnsigned(db: Db, id: string, changes: Updateable<Columns>): Promise<void> {
  const { status } = await db
    .selectFrom('transfers')
    .select('status')
    .where('id', '=', id)
    .executeTakeFirstOrThrow();

  if (status !== 'planned') throw new Error(`Transfer ${id} is ${status}, and no longer a plan.`);
  // An unsigned transfer has a stale reason only while it is held, and each of these changes ends
  // the hold.
  await revise(db, id, { ...changes, stale_reason: null });
}

async function revise(db: Db, id: string, changes: Updateable<Columns>): Promise<void> {
  await db
    .updateTable('transfers')
    .set((row) => ({ ...changes, revision: row('revision', '+', 1) }))
    .where('id', '=', id)
    .execute();
}

async function setDetails(
  db: Db,
  id: string,
  changes: Updateable<Tables['transfer_details']>,
): Promise<void> {
  await db.updateTable('transfer_details').set(changes).where('id', '=', id).execute();
}
