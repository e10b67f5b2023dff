// A node or service that is down holds up only the transfers that need it. The rest of the batch
// goes on.

import type { Group } from '../../../../shared/collections.ts';
import { failureIn } from '../../../../shared/errors.ts';
import type { Plan } from '../../../../shared/transfer.ts';
import { gistOf } from '../../../../shared/words.ts';
import { countHeld, requireBatch } from '../../../journal/queries/batches.ts';
import { listUnsigned, type Route } from '../../../journal/queries/open-transfers.ts';
import { markStale, type StaleMark } from '../../../journal/queries/stale-marks.ts';
import type { Desk } from '../../model/desk.ts';

/** With `id`, only that transfer is held. Otherwise the whole route is. */
export type Hold = Route & { reason: string; id?: string };

type Planned = { plan: Pick<Plan, 'rail' | 'from' | 'to'> };

export function routeOf({ plan: { rail, from, to } }: Planned): Route {
  return { rail, from: from.chain, to: to.chain };
}

export function holdOn(transfer: Planned, reason: string): Hold {
  return { ...routeOf(transfer), reason };
}

/** Runs `work` on each group at once, and holds every transfer of those for which it fails. */
export async function holdsAmong<T extends Planned>(
  groups: readonly Group<T>[],
  work: (group: Group<T>) => Promise<unknown>,
): Promise<Hold[]> {
  const holds = groups.map(async (group) => {
    const reason = await failureIn(() => work(group));
    return reason === null ? [] : group.map((each) => holdOn(each, reason));
  });
  return (await Promise.all(holds)).flat();
}

export function keyOfRoute({ rail, from, to }: Route): string {
  return `${rail} ${from} ${to}`;
}

/** Marks a batch's unsigned transfers on the routes that are held, and clears those on the routes that `passed`. */
export async function recordHolds(
  { journal }: Desk,
  batch: string,
  holds: ReadonlyMap<string, Hold>,
  passed: ReadonlySet<string>,
): Promise<void> {
  const changesIn = async (db: typeof journal.db): Promise<StaleMark[]> => {
    const marks: StaleMark[] = [];
    // A batch whose approval has been taken back waits for a person, and not for a service.
    const isDraft = (await requireBatch(db, batch)).approval === 'draft';

    for (const { id, held, ...route } of await listUnsigned(db, batch)) {
      const reason = isDraft ? undefined : (holds.get(id) ?? holds.get(keyOfRoute(route)))?.reason;
      if (reason && gistOf(reason) !== gistOf(held ?? '')) marks.push({ id, reason });
      if (!reason && held && (isDraft || passed.has(keyOfRoute(route))))
        marks.push({ id, reason: null });
    }
    return marks;
  };

  if (holds.size === 0 && (await countHeld(journal.db, batch)).length === 0) return;
  if ((await changesIn(journal.db)).length === 0) return;
  await journal.transact(async ({ db }) => markStale(db, await changesIn(db)));
}
