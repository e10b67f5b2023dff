// When a part of a split payment may be signed. Each expression is about a row of `transfers`.
import { type SqlBool, sql } from 'kysely';
import type { Awaited } from '../../../shared/parts.ts';
import type { Status } from '../../../shared/transfer-state.ts';

/** The current transfer of each earlier part. One that was discarded is missing. */
const EARLIER = sql`from transfers as earlier
  where earlier.payment = transfers.payment and earlier.part < transfers.part
    and earlier.successor is null and earlier.discarded = 0`;

export const IS_DUE = sql<SqlBool>`(transfers.part = 0 or transfers.part =
  (select count(*) ${EARLIER} and earlier.status = 'delivered'))`;

/** Signing its own batch can never make it due. An unsigned part of another batch may never be approved. */
export const IS_STOPPED = sql<SqlBool>`(transfers.part > 0 and transfers.part >
  (select count(*) ${EARLIER} and (earlier.status in ('sending', 'in_flight', 'delivered')
    or (earlier.status = 'planned' and earlier.batch = transfers.batch))))`;

export const EARLIER_STATUSES = sql<string | null>`case
  when transfers.part > 0 and transfers.status = 'planned'
  then (select coalesce(string_agg(earlier.part || ' ' || earlier.status, ','), '') ${EARLIER}) end`;

/** `statuses` is what `EARLIER_STATUSES` gave for the part at `part`. */
export function awaitedIn(statuses: string, part: number): Awaited | undefined {
  const byIndex: Record<number, Status> = Object.fromEntries(
    statuses.split(',').map((each) => each.split(' ')),
  );

  return Array.from({ length: part }, (_, index) => ({
    index,
    status: byIndex[index] ?? null,
  })).find(({ status }) => status !== 'delivered');
}
