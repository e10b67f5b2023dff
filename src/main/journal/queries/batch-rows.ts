// A batch's rows, each followed through its resends to its latest transfer.
import { type Expression, expressionBuilder, type SqlBool } from 'kysely';
import { chunked, grouped, unique } from '../../../shared/collections.ts';
import type { Tally } from '../../../shared/overview.ts';
import { STATUSES, type Status } from '../../../shared/transfer-state.ts';
import { isFlagged } from '../model/contains.ts';
import { type Db, KEYS_PER_QUERY, type Tables } from '../model/tables.ts';
import { TALLIED, tallyOf } from './figures.ts';

/** The few fields of a transfer that are needed to follow and count it. */
type Brief = {
  id: string;
  batch: string;
  status: Status;
  discarded: boolean;
  paidByRefund: boolean;
  reference: string | null;
  terms: string;
  successor: string | null;
  createdAt: string;
  tally: Tally;
};

/** `latest` is `own`, unless a later transfer has resent its payment. */
export type Followed = { own: Brief; latest: Brief };

const row = expressionBuilder<Tables, 'transfers'>();

/**
 * Transfers with these statuses have no successor, so SQL sums them and a large batch stays quick
 * to read.
 */
export const ON_COURSE: readonly Status[] = ['planned', 'sending', 'in_flight', 'delivered'];
export const OFF_COURSE = STATUSES.filter((status) => !ON_COURSE.includes(status));

/** A batch's own transfers that have one of `statuses`, by status. */
export async function tallyStatuses(
  db: Db,
  batch: string,
  statuses: readonly Status[],
): Promise<[Status, Tally][]> {
  const groups = await db
    .selectFrom('transfers')
    .select(['status', ...TALLIED])
    .where('batch', '=', batch)
    .where('status', 'in', statuses)
    .groupBy(['status', 'token', 'decimals'])
    .orderBy('status')
    .orderBy('token')
    .execute();
  return grouped(groups, ({ status }) => status).map((alike) => [alike[0].status, tallyOf(alike)]);
}

/**
 * The rows with an `OFF_COURSE` status, except those replaced by a later transfer of the same
 * batch.
 */
export async function followOffCourse(db: Db, batch: string): Promise<Followed[]> {
  const all = await read(db, row.and([row('batch', '=', batch), row('status', 'in', OFF_COURSE)]));

  const followed = new Map(all.map((each) => [each, each]));
  const taken = new Set<string>();
  let steps = all.map((each) => ({ first: each, last: each }));

  for (;;) {
    const open = steps.filter(({ last }) => last.discarded || last.successor !== null);
    if (open.length === 0) return [...followed].map(([own, latest]) => ({ own, latest }));

    const nextOf = await findNext(
      db,
      open.map(({ last }) => last),
      taken,
    );

    steps = open.flatMap(({ first, last }) => {
      const next = nextOf(last);
      if (!next) return [];
      if (next.batch === batch) {
        followed.delete(first);
        return [];
      }
      if (!next.discarded) followed.set(first, next);
      return { first, last: next };
    });
  }
}

/**
 * A discarded transfer names no successor, so it is matched as on import: by its reference, or by
 * its terms if either side has none. `taken` keeps one transfer from paying two rows.
 */
async function findNext(
  db: Db,
  ended: readonly Brief[],
  taken: Set<string>,
): Promise<(last: Brief) => Brief | undefined> {
  const discarded = ended.filter((each) => each.discarded);
  const since = discarded.map(({ createdAt }) => createdAt).sort()[0] ?? '';

  const lookUp = async (
    column: 'id' | 'reference' | 'terms',
    keys: readonly (string | null)[],
    ...conditions: Expression<SqlBool>[]
  ): Promise<Map<string | null, Brief[]>> => {
    const queries = chunked(unique(keys.filter((key) => key !== null)), KEYS_PER_QUERY).map(
      (some) => read(db, row.and([row(column, 'in', some), ...conditions])),
    );
    return Map.groupBy((await Promise.all(queries)).flat(), (each) => each[column]);
  };

  const later = row('created_at', '>', since);
  const byId = await lookUp(
    'id',
    ended.map(({ successor }) => successor),
  );
  const byReference = await lookUp(
    'reference',
    discarded.map(({ reference }) => reference),
    later,
  );
  const byTerms = await lookUp(
    'terms',
    discarded.map(({ terms }) => terms),
    later,
    isUnexplained(unique(discarded.map(({ batch }) => batch))),
  );

  return ({ successor, reference, terms, createdAt }) => {
    if (successor !== null) return byId.get(successor)?.[0];

    const isFree = (each: Brief): boolean => each.createdAt > createdAt && !taken.has(each.id);
    const next =
      byReference.get(reference)?.find(isFree) ??
      byTerms.get(terms)?.find((each) => isFree(each) && (!reference || !each.reference));
    if (next) taken.add(next.id);
    return next;
  };
}

/** Not a stranger's, not a resend, and not said to be a new payment by a batch other than `own`. */
function isUnexplained(own: readonly string[]): Expression<SqlBool> {
  const resent = row.selectFrom('transfers as earlier').select('earlier.id');
  const again = row.selectFrom('batches').select('batches.id').where(isFlagged('options', 'again'));

  return row.and([
    row.or([
      row('signed_at', 'is not', null),
      row('status', '=', 'planned'),
      row('discarded', '=', 1),
    ]),
    row.not(row.exists(resent.whereRef('earlier.successor', '=', 'transfers.id'))),
    row.or([
      row('batch', 'in', own),
      row.not(row.exists(again.whereRef('batches.id', '=', 'transfers.batch'))),
    ]),
  ]);
}

/** Oldest first. */
async function read(db: Db, where: Expression<SqlBool>): Promise<Brief[]> {
  const groups = await db
    .selectFrom('transfers')
    .select(['id', 'batch', 'status', 'discarded', 'reference', 'terms', 'successor', 'created_at'])
    .select([...TALLIED, 'paid_by_refund'])
    .where(where)
    .groupBy('seq')
    .orderBy('seq')
    .execute();

  return groups.map((group) => ({
    id: group.id,
    batch: group.batch,
    status: group.status,
    discarded: group.discarded === 1,
    paidByRefund: group.status === 'refunded' && group.paid_by_refund === 1,
    reference: group.reference,
    terms: group.terms,
    successor: group.successor,
    createdAt: group.created_at,
    tally: tallyOf([group]),
  }));
}
