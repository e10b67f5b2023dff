import type { Policy } from '../../../shared/policy.ts';
import type { MaxSpend } from '../../../shared/transfer.ts';
import { decode } from '../model/json.ts';
import type { Db } from '../model/tables.ts';
import { readRemedies } from './remedies.ts';

/**
 * The maximum spend of each transfer signed after a time, by id, except those known to have spent
 * nothing.
 */
export async function maxSpendsSince(
  db: Db,
  accounts: readonly string[],
  time: string,
): Promise<Map<string, MaxSpend>> {
  const rows = await db
    .selectFrom('transfers')
    .select(['id', 'outlay'])
    .where('account', 'in', accounts)
    .where('signed_at', '>', time)
    .where((row) => row.or([row('status', '!=', 'failed'), row('final', '=', 0)]))
    .execute();
  const maxSpends = new Map<string, MaxSpend>(
    rows.map(({ id, outlay }) => [id, JSON.parse(outlay)]),
  );

  for (const account of accounts) {
    for (const { digest, payment } of await readRemedies(db, { account }, time)) {
      if (!payment) continue;
      const { token, decimals } = payment.asset;
      maxSpends.set(digest, { debits: [[token, decimals, `${payment.amount}`]], tolls: [] });
    }
  }
  return maxSpends;
}

/** What an account's calls have used so far, by counter. */
export async function readUsages(db: Db, account: string): Promise<Map<string, bigint>> {
  const rows = await db
    .selectFrom('usages')
    .select(['counter', 'amount'])
    .where('account', '=', account)
    .execute();

  const used = new Map<string, bigint>();
  for (const { counter, amount } of rows)
    used.set(counter, (used.get(counter) ?? 0n) + BigInt(amount));
  return used;
}

export async function lastPolicies(db: Db): Promise<Map<string, Policy | null>> {
  const rows = await db.selectFrom('policies').select(['account', 'policy']).execute();
  return new Map(rows.map(({ account, policy }) => [account, decode(policy)]));
}

/** What is signed or approved, and has not left the account yet. The draft `beside` counts too. */
export async function committedSpends(
  db: Db,
  accounts: readonly string[],
  beside = '',
): Promise<(MaxSpend & { id: string; chain: string })[]> {
  const rows = await db
    .selectFrom('transfers')
    .innerJoin('batches', 'batches.id', 'transfers.batch')
    .select(['transfers.id', 'account', 'from_chain', 'outlay'])
    .where('status', 'in', ['planned', 'sending'])
    .where((row) =>
      row.or([
        row('status', '=', 'sending'),
        row('approval', '!=', 'draft'),
        row('batch', '=', beside),
      ]),
    )
    .execute();
  return rows
    .filter(({ account }) => accounts.includes(account))
    .map(({ id, from_chain, outlay }) => ({ id, chain: from_chain, ...decode<MaxSpend>(outlay) }));
}
