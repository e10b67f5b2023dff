import type { Money } from '../../../shared/amount.ts';
import { chunked, unique } from '../../../shared/collections.ts';
import { lookAlikeKey } from '../../../shared/families/addresses.ts';
import { wholeOf } from '../../../shared/parts.ts';
import type { Status } from '../../../shared/transfer-state.ts';
import { type Db, KEYS_PER_QUERY } from '../model/tables.ts';
import { transfersById } from './transfers.ts';

export type PastPayment = Money & {
  id: string;
  batch: string;
  /** Set on a part of a split payment. `amount` is then the whole payment's. */
  payment: string | null;
  recipient: string;
  chain: string;
  reference: string | null;
  invoiceTerms: string | null;
  status: Status;
  at: string;
  /** One of the accounts paid it, and it was rebuilt from the chains. */
  recovered: boolean;
};

const PAYING: readonly Status[] = ['sending', 'in_flight', 'delivered'];

/** Every recipient that is paid, or being paid, and has the same ends as one of `addresses`. */
export async function paidWithEndsOf(db: Db, addresses: readonly string[]): Promise<string[]> {
  const queries = chunked(unique(addresses.map(lookAlikeKey)), KEYS_PER_QUERY).map((ends) =>
    db
      .selectFrom('transfers')
      .select(['recipient', 'status'])
      .where('ends', 'in', ends)
      .union(
        db
          .selectFrom('payees')
          .innerJoin('transfers', 'transfers.id', 'payees.transfer')
          .select(['address as recipient', 'status'])
          .where('payees.ends', 'in', ends),
      )
      .execute(),
  );

  const paid = (await Promise.all(queries)).flat().filter(({ status }) => PAYING.includes(status));
  return unique(paid.map(({ recipient }) => recipient));
}

/** Payments to `recipients` since a time, oldest first for each, that were made or still may be. */
export async function paymentsSince(
  db: Db,
  recipients: readonly string[],
  since: string,
): Promise<PastPayment[]> {
  const queries = chunked(unique(recipients), KEYS_PER_QUERY).map((some) =>
    db
      .selectFrom('transfers')
      .select([
        'id',
        'batch',
        'payment',
        'recipient',
        'chain',
        'reference',
        'invoice_terms as invoiceTerms',
        'status',
        'amount',
        'token',
        'decimals',
      ])
      .select((row) => row.fn.coalesce('signed_at', 'created_at').as('at'))
      .select((row) =>
        row
          .and([
            row('signed_at', 'is not', null),
            row(
              'batch',
              'in',
              row.selectFrom('batches').select('id').where('source', '=', 'found'),
            ),
          ])
          .as('recovered'),
      )
      .where('recipient', 'in', some)
      .where((row) => row(row.fn.coalesce('signed_at', 'created_at'), '>', since))
      .orderBy('seq')
      .execute(),
  );

  const all = (await Promise.all(queries)).flat();

  // A refund may have gone to the recipient, and a failed one may be about to be sent again.
  const ended = all.filter(({ status }) => status === 'refunded' || status === 'failed');
  const paying = new Set(
    (
      await transfersById(
        db,
        ended.map(({ id }) => id),
      )
    ).flatMap(({ id, standing, successor }) =>
      standing.paidByRefund || (standing.resending && successor === null) ? id : [],
    ),
  );

  const parts = await transfersById(
    db,
    all.flatMap(({ id, payment }) => (payment ? id : [])),
  );
  const wholes = new Map(parts.map(({ id, row }) => [id, wholeOf(row).amount]));

  return all
    .filter(
      ({ id, status }) =>
        status === 'planned' || status === 'attention' || PAYING.includes(status) || paying.has(id),
    )
    .map((payment) => ({
      ...payment,
      amount: wholes.get(payment.id) ?? BigInt(payment.amount),
      recovered: Boolean(payment.recovered),
    }));
}
