import { decode } from '../model/json.ts';
import type { Outcome, Withdrawal } from '../model/records.ts';
import type { Db } from '../model/tables.ts';

export type TrackedWithdrawal = Withdrawal & { id: string; outcome: Outcome | null };

export function withdrawalsOn(db: Db, chainId: number): Promise<TrackedWithdrawal[]> {
  return read(db, { 'withdrawals.chain_id': chainId });
}

export async function withdrawalById(db: Db, id: string): Promise<TrackedWithdrawal | undefined> {
  return (await read(db, { 'withdrawals.id': id }))[0];
}

async function read(
  db: Db,
  filter: { 'withdrawals.chain_id'?: number; 'withdrawals.id'?: string },
): Promise<TrackedWithdrawal[]> {
  const stored = await db
    .selectFrom('withdrawals')
    .innerJoin('transactions', 'transactions.id', 'withdrawals.id')
    .selectAll('withdrawals')
    .select('outcome')
    .where((row) => row.and(filter))
    .orderBy('nonce')
    .execute();

  return stored.map(({ chain_id: chainId, amount, worth, outcome, ...rest }) => ({
    ...rest,
    chainId,
    amount: BigInt(amount),
    worth: BigInt(worth),
    outcome: outcome === null ? null : decode(outcome),
  }));
}
