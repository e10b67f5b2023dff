import { must, unique } from '../../../shared/collections.ts';
import type { AnyTransaction, Transfer } from '../../journal/model/records.ts';
import type { Db } from '../../journal/model/tables.ts';
import { sharersOf } from '../../journal/queries/books.ts';
import { transactionsById } from '../../journal/queries/transactions.ts';

/** A token like Tether's takes two approvals: one to zero, and one to the amount. */
const MOST_APPROVALS = 2;

/**
 * Each transfer's share of its transactions' gas. The shares of a transaction sum to its exact
 * cost.
 */
export async function gasShares(
  db: Db,
  transfers: readonly Transfer[],
): Promise<Map<string, bigint>> {
  const shares = new Map(transfers.map(({ id }) => [id, 0n]));

  for (const column of ['funding', 'refunding'] as const) {
    const ids = unique(transfers.flatMap((transfer) => transfer[column] ?? []));
    const sharers = await sharersOf(db, column, ids);

    for (const transaction of await transactionsById(db, ids)) {
      const cost = (transaction.outcome?.gasCost ?? 0n) + (await approvalsBefore(db, transaction));
      const among = must(sharers.get(transaction.id));
      const count = BigInt(among.length);

      for (const [index, id] of among.entries()) {
        const share = cost / count + (index === 0 ? cost % count : 0n);
        if (shares.has(id)) shares.set(id, must(shares.get(id)) + share);
      }
    }
  }
  return shares;
}

async function approvalsBefore(db: Db, transaction: AnyTransaction): Promise<bigint> {
  const { chainId, account, nonce, purpose } = transaction;
  if (purpose !== 'fund' || transaction.kind === 'external') return 0n;

  let cost = 0n;
  for (let back = 1; back <= MOST_APPROVALS; back++) {
    const [earlier] = await transactionsById(db, [`${chainId}:${account}:${nonce - back}`]);
    if (earlier?.purpose !== 'approve') break;
    cost += earlier.outcome?.gasCost ?? 0n;
  }
  return cost;
}
