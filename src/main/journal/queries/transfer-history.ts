// Transfers as they were at earlier events, rebuilt from the log.
import type { JournalEvent } from '../model/events.ts';
import { decode } from '../model/json.ts';
import type { Transfer } from '../model/records.ts';
import { withFamilies } from '../model/stored-plan.ts';
import type { Db } from '../model/tables.ts';
import { transfersById } from './transfers.ts';

type Entry = { at: string; actor: string; event: JournalEvent };

/** By `seq`: each event up to `until` that gave one of these a new status, with the transfer just after it. */
export async function statusChanges(
  db: Db,
  ids: readonly string[],
  until: number,
): Promise<Map<number, Transfer>> {
  const current = await transfersById(db, ids);
  const successors = current.flatMap(({ successor }) => successor ?? []);
  const entries = await db
    .selectFrom('events')
    .select(['seq', 'at', 'actor', 'subject', 'data'])
    .where('subject', 'in', [...ids, ...successors])
    .where('seq', '<=', until)
    .orderBy('seq')
    .execute();

  const states = new Map(current.map((transfer) => [transfer.id, transfer]));
  const changes = new Map<number, Transfer>();

  for (const { seq, subject, data, ...stamp } of entries) {
    const event = decode<JournalEvent>(data);
    if (event.kind === 'transfer_planned' && event.predecessor) {
      const resent = states.get(event.predecessor);
      if (resent) states.set(resent.id, { ...resent, successor: subject });
    }

    const before = states.get(subject);
    if (!before) continue;
    const after = { ...before, ...changedBy({ ...stamp, event }) };
    states.set(subject, after);

    if (isFirst(event) || after.standing.status !== before.standing.status) changes.set(seq, after);
  }
  return changes;
}

function isFirst({ kind }: JournalEvent): boolean {
  return kind === 'transfer_planned' || kind === 'transfer_found';
}

/** What a transfer's first event resets, since the rebuilding starts from its current record. */
const NEW = { funding: null, refunding: null, successor: null, staleReason: null, dismissal: null };

/** As projections/transfers.ts changes the tables. */
function changedBy({ at, actor, event }: Entry): Partial<Transfer> {
  switch (event.kind) {
    case 'transfer_planned': {
      const { plan, simulation, standing } = event;
      return { ...NEW, plan: withFamilies(plan), simulation, standing };
    }
    case 'transfer_found':
      return { ...NEW, standing: event.standing, funding: event.transaction };
    case 'transfer_replanned':
      return { plan: withFamilies(event.plan), simulation: event.simulation, staleReason: null };
    case 'transfer_signed':
      return { standing: event.standing, funding: event.transaction, staleReason: null };
    case 'transfer_reclaimed':
      return { standing: event.standing, refunding: event.transaction };
    case 'transfer_discarded':
    case 'transfer_seen':
      return { standing: event.standing, staleReason: null };
    case 'transfer_stale':
      return { staleReason: event.reason };
    case 'transfer_dismissed':
      return { dismissal: { by: actor, at, reason: event.reason ?? null } };
    default:
      return {};
  }
}
