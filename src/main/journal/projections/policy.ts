import type { PolicyEvent } from '../model/events.ts';
import { encode } from '../model/json.ts';
import { projections } from './projection.ts';

export const policyProjections = projections<PolicyEvent>(({ account }) => account, {
  async policy_seen(db, event) {
    const policy = encode(event.policy);
    await db
      .insertInto('policies')
      .values({ account: event.account, policy })
      .onConflict((conflict) => conflict.column('account').doUpdateSet({ policy }))
      .execute();
  },

  async permissions_used(db, { account, usages }) {
    const rows = usages.map(({ counter, amount }) => ({ account, counter, amount: `${amount}` }));
    await db.insertInto('usages').values(rows).execute();
  },
});
