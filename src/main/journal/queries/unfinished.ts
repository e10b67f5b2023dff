import type { Db } from '../model/tables.ts';

export type Scope =
  { addresses: string[] } | { chain: string; id: number } | { chain: string; token: string };

/** What the desk may still have to sign, track or refund for an account, a chain or a token. */
export async function countUnfinished(
  db: Db,
  scope: Scope,
): Promise<{ transfers: number; transactions: number }> {
  const transfers = db
    .selectFrom('transfers')
    .select((row) => row.fn.countAll<number>().as('count'))
    .where('discarded', '=', 0)
    .where((row) =>
      row.or([
        row('watched', '=', 1),
        row('status', 'in', ['planned', 'sending', 'in_flight', 'refund_pending', 'refundable']),
        row.and([row('status', '=', 'attention'), row('dismissed', 'is', null)]),
      ]),
    )
    .where((row) => {
      if ('addresses' in scope) return row('account', 'in', scope.addresses);

      const { chain } = scope;
      const token = 'token' in scope ? scope.token : undefined;
      return row.or([
        row.and({ chain, ...(token && { token }) }),
        row.and({ from_chain: chain, ...(token && { from_token: token }) }),
      ]);
    });

  const open = await db
    .selectFrom('transactions')
    .select(['account', 'chain_id'])
    .where('final', '=', 0)
    .execute();
  const transactions = open.filter(({ account, chain_id }) =>
    'addresses' in scope
      ? scope.addresses.includes(account)
      : 'id' in scope && scope.id === chain_id,
  );

  const { count } = await transfers.executeTakeFirstOrThrow();
  return { transfers: Number(count), transactions: transactions.length };
}
