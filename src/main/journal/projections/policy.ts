import type { PolicyEvent } from '../model/events.ts';
import { encode } from '../model/json.ts';
import type { Db } from '../model/tables.ts';

export async function derivePolicy(db: Db, event: PolicyEvent): Promise<void> {
  const { account } = event;

  if (event.kind === 'permissions_used') {
    const rows = event.usages.map(({ counter, amount }) => ({
      account,
      counter,
      amount: `${amount}`,
    }));
    await db.insertInto('usages').values(rows).execute();
    return;
  }

  const policy = encode(event.policy);
  await db
    .insertInto('policies')
    .values({ account, policy })
    .onConflict((conflict) => conflict.column('account').doUpdateSet({ policy }))
    .execute();
}
