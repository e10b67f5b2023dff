// A batch's rows, each followed to the transfer that stands for it now.
import { type Expression, expressionBuilder, type SqlBool, sql } from 'kysely';
import { chunked, unique } from '../../shared/collections.ts';
import type { Tally } from '../../shared/overview.ts';
import type { Status } from '../../shared/standing.ts';
import { TALLIED, tallyOf } from './figures.ts';
import { type Db, KEYS_PER_QUERY, type Tables } from './tables.ts';

/** One transfer, or several that stand alike. The fields that name a transfer are then any one's. */
export type Rows = {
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

/** `latest` is `own`, unless a later transfer has taken over its payment. */
export type Followed = { own: Rows; latest: Rows };

const row = expressionBuilder<Tables, 'transfers'>();

/** Nothing takes over from these, so SQL adds them up and a large batch stays quick to read. */
const ON_COURSE = row('status', 'in', ['planned', 'sending', 'in_flight', 'delivered']);

const PAID_BY_REFUND = sql<number | null>`case when status = 'refunded' then
  (select standing ->> '$.paidByRefund' from transfer_details where id = transfers.id) end`;

/** A row that was planned anew within the batch is given once, as its later transfer. */
export async function followRows(db: Db, batch: string): Promise<Followed[]> {
  const alone = row.case().when(ON_COURSE).then(null).else(row.ref('id')).end();
  const own = await read(db, row('batch', '=', batch), alone);

  const followed = new Map(own.map((each) => [each, each]));
  const taken = new Set<string>();
  let steps = own.map((each) => ({ first: each, last: each }));

  while (steps.length > 0) {
    const open = steps.filter(({ last }) => last.discarded || isTakenOver(last));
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
  return [...followed].map(([first, latest]) => ({ own: first, latest }));
}

/** One that arrived after all still counts as its own row's delivery. */
function isTakenOver({ status, successor }: Rows): boolean {
  return successor !== null && status !== 'delivered';
}

/**
 * A discarded transfer names no successor. Its payment is known as on import: by its reference, or by
 * its terms where either side has none. `taken` keeps one transfer from paying two rows.
 */
async function findNext(
  db: Db,
  ended: readonly Rows[],
  taken: Set<string>,
): Promise<(last: Rows) => Rows | undefined> {
  const discarded = ended.filter((each) => each.discarded);
  const since = discarded.map(({ createdAt }) => createdAt).sort()[0] ?? '';

  const lookUp = async (
    column: 'id' | 'reference' | 'terms',
    keys: readonly (string | null)[],
    ...conditions: Expression<SqlBool>[]
  ): Promise<Map<string | null, Rows[]>> => {
    const queries = chunked(unique(keys.filter((key) => key !== null)), KEYS_PER_QUERY).map(
      (some) => read(db, row.and([row(column, 'in', some), ...conditions]), row.ref('id')),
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

    const isFree = (each: Rows): boolean => each.createdAt > createdAt && !taken.has(each.id);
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
  const again = row
    .selectFrom('batches')
    .select('batches.id')
    .where(sql<SqlBool>`options ->> '$.again'`);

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

/** Oldest first. Transfers of one status and token are added up where `apart` is the same. */
async function read(
  db: Db,
  where: Expression<SqlBool>,
  apart: Expression<unknown>,
): Promise<Rows[]> {
  const groups = await db
    .selectFrom('transfers')
    .select(['id', 'batch', 'status', 'discarded', 'reference', 'terms', 'successor', 'created_at'])
    .select([...TALLIED, PAID_BY_REFUND.as('paidByRefund')])
    .where(where)
    .groupBy(['status', 'token', 'decimals', sql`${apart}`])
    .orderBy(sql`min(seq)`)
    .execute();

  return groups.map((group) => ({
    id: group.id,
    batch: group.batch,
    status: group.status,
    discarded: group.discarded === 1,
    paidByRefund: group.paidByRefund === 1,
    reference: group.reference,
    terms: group.terms,
    successor: group.successor,
    createdAt: group.created_at,
    tally: tallyOf([group]),
  }));
}
