import type { Updateable } from 'kysely';
import { endsOf } from '../../../shared/address.ts';
import type { Simulation } from '../../../shared/transfer.ts';
import type { TransferEvent } from '../model/events.ts';
import { encode } from '../model/json.ts';
import type { Db, Tables } from '../model/tables.ts';
import { planColumns, stateColumns, termColumns } from './transfer-columns.ts';

type Columns = Tables['transfers'];
type Planned = Omit<Extract<TransferEvent, { kind: 'transfer_planned' }>, 'kind'>;

const NOT_SIMULATED: Simulation = {
  ok: false,
  state: 'unavailable',
  reason: 'It was found on the chain, and not planned here.',
  changes: [],
};

export async function deriveTransfer(db: Db, event: TransferEvent, at: string): Promise<void> {
  const id = event.transfer;

  switch (event.kind) {
    case 'transfer_planned':
      return insert(db, event, at);

    case 'transfer_found':
      await insert(db, { ...event, simulation: NOT_SIMULATED, predecessor: null }, at);
      return revise(db, id, { funding: event.transaction });

    case 'transfer_replanned':
      await reviseUnsigned(db, id, planColumns(event.plan));
      return setDetails(db, id, { plan: encode(event.plan), simulation: encode(event.simulation) });

    case 'transfer_discarded':
      await reviseUnsigned(db, id, { ...stateColumns(event.standing), discarded: 1 });
      // What it took over goes back to the transfer before it, which can then be resent again,
      // unless its reference has gone to yet another.
      await db
        .updateTable('transfers')
        .set((row) => ({ successor: null, revision: row('revision', '+', 1) }))
        .where('successor', '=', id)
        .where(({ not, exists, selectFrom }) =>
          not(
            exists(
              selectFrom('transfers as live')
                .select('live.id')
                .whereRef('live.reference', '=', 'transfers.reference')
                .where('live.successor', 'is', null)
                .where('live.discarded', '=', 0),
            ),
          ),
        )
        .execute();
      return setDetails(db, id, { standing: encode(event.standing) });

    case 'transfer_signed':
      await reviseUnsigned(db, id, {
        ...stateColumns(event.standing),
        funding: event.transaction,
      });
      return setDetails(db, id, { standing: encode(event.standing) });

    case 'transfer_reclaimed':
      if (event.reason) await addNote(db, id, at, `A refund was signed. Reason: ${event.reason}`);
      await revise(db, id, { ...stateColumns(event.standing), refunding: event.transaction });
      return setDetails(db, id, { standing: encode(event.standing) });

    case 'transfer_seen':
      await revise(db, id, { ...stateColumns(event.standing), stale_reason: null });
      return setDetails(db, id, { standing: encode(event.standing) });

    case 'transfer_stale':
      return revise(db, id, { stale_reason: event.reason });

    // Neither raises the revision, so whoever acts on a dismissal reads it under the write lock.
    case 'transfer_noted':
      return addNote(db, id, at, event.text);

    case 'transfer_dismissed':
      await db
        .updateTable('transfers')
        .set({ dismissed: event.need })
        .where('id', '=', id)
        .execute();
      return;
  }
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
    .map((address) => ({ transfer: id, address, ends: endsOf(address) }));
  if (payees.length > 0) await db.insertInto('payees').values(payees).execute();
}

/** Whatever the desk believes, a transfer is signed once, and its terms are fixed from then on. */
async function reviseUnsigned(db: Db, id: string, changes: Updateable<Columns>): Promise<void> {
  const { status } = await db
    .selectFrom('transfers')
    .select('status')
    .where('id', '=', id)
    .executeTakeFirstOrThrow();

  if (status !== 'planned') throw new Error(`Transfer ${id} is ${status}, and no longer a plan.`);
  // An unsigned transfer has a reason only while it is held, and each of these changes ends that.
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
