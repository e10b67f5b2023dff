// What payees were paid before.

import { type Expression, expressionBuilder, type SqlBool, sql } from 'kysely';
import type { Money } from '../../../shared/amount.ts';
import { chunked, unique } from '../../../shared/collections.ts';
import type { Tally } from '../../../shared/overview.ts';
import { type Db, KEYS_PER_QUERY, type Tables } from '../model/tables.ts';
import { TALLIED, tallyOf } from './figures.ts';

/** The parts of a split payment are added up. `payee` is the key that it is filed under. */
export type Paid = Money & {
  id: string;
  batch: string;
  payee: string | null;
  recipient: string;
  chain: string;
  at: string;
};

/** What was signed since a time and has not failed, to some payees or addresses, oldest first. */
export async function paidSince(
  db: Db,
  to: { payee: readonly string[]; recipient: readonly string[] },
  since: string,
): Promise<Paid[]> {
  const signed = db
    .selectFrom('transfers')
    .select(['id', 'seq', 'batch', 'payment', 'payee', 'recipient', 'chain', 'status'])
    .select(['amount', 'token', 'decimals', 'signed_at as at'])
    .where('signed_at', '>', since)
    // A test payment says nothing of what is usual.
    .where('magnitude', '>=', 1)
    .$narrowType<{ at: string }>();
  const queries = (['payee', 'recipient'] as const).flatMap((column) =>
    chunked(unique(to[column]), KEYS_PER_QUERY).map((some) =>
      signed.where(column, 'in', some).execute(),
    ),
  );
  const rows = new Map((await Promise.all(queries)).flat().map((row) => [row.seq, row]));

  const payments = new Map<string, Paid>();
  for (const [, { seq: _, payment, status, ...row }] of [...rows].sort(([a], [b]) => a - b)) {
    if (!['sending', 'in_flight', 'delivered'].includes(status)) continue;

    const earlier = payments.get(payment ?? row.id);
    const amount = (earlier?.amount ?? 0n) + BigInt(row.amount);
    payments.set(payment ?? row.id, { ...(earlier ?? row), amount });
  }
  return [...payments.values()];
}

/**
 * The transfers that were planned for them, and all to their addresses. An address with a memo is an
 * exchange's, so it does not count by itself.
 */
export function paysPayee(id: string): Expression<SqlBool> {
  const row = expressionBuilder<Tables, 'transfers'>();
  const entries = row.selectFrom('contacts').where('contacts.payee', '=', id);

  return row.or([
    row('transfers.payee', '=', id),
    row('transfers.payee', 'in', entries.select(sql<string>`'name ' || folded`.as('key'))),
    row('recipient', 'in', entries.select('address').where('comment', 'is', null)),
    // A payee that began as a named address has that address as its id.
    row.and([row('recipient', '=', id), row('transfers.payee', 'is', null)]),
  ]);
}

export async function tallyPaid(db: Db, payee: string): Promise<Tally> {
  const groups = db
    .selectFrom('transfers')
    .select(TALLIED)
    .groupBy(['token', 'decimals'])
    .orderBy('token');
  return tallyOf(
    await groups
      .where(paysPayee(payee))
      .where(sql`cast(status as text)`, '=', 'delivered')
      .execute(),
  );
}

/** The transfers that may have reached a payee, oldest first. A refund can pay a recipient too. */
export async function endedFor(db: Db, payee: string): Promise<string[]> {
  const rows = await db
    .selectFrom('transfers')
    .select('id')
    .where(paysPayee(payee))
    .where(sql`cast(status as text)`, 'in', ['delivered', 'refunded'])
    .orderBy('seq')
    .execute();
  return rows.map(({ id }) => id);
}
