import { grouped } from '../../../shared/collections.ts';
import { addressesOf, type Config } from '../../../shared/config.ts';
import type { Problem } from '../../../shared/problem.ts';
import { DAY_MS } from '../../../shared/words.ts';
import { addressOfOwn } from '../../chains/evm/own-contracts.ts';
import { readContacts } from '../../journal/contacts.ts';
import { outlaysSince, readUsages } from '../../journal/policy.ts';
import type { Usage } from '../../journal/records.ts';
import type { Db } from '../../journal/tables.ts';
import { accountAt } from '../../signers/open.ts';
import type { Desk } from '../desk.ts';
import type { Draft } from '../plan/draft.ts';
import { weighCalls } from './calls.ts';
import { limitBreaches } from './limits.ts';
import { payeeBreaches, routeBreaches } from './parties.ts';

/** `usages` has what each draft's signature would use up, by the draft's id. */
export type Weighed = { errors: Problem[]; usages: Map<string, Usage[]> };

/**
 * Checks unsigned drafts against their accounts' policies. It asks no network, so it can run inside the
 * write that journals their signatures, where no other process can spend the same allowance. With
 * `again`, they were signed before, and are not counted a second time.
 */
export async function weighPolicy(
  { config, now }: Pick<Desk, 'config' | 'now'>,
  db: Db,
  drafts: readonly Draft[],
  { again = false } = {},
): Promise<Weighed> {
  const weighed: Weighed = { errors: [], usages: new Map() };

  for (const own of grouped(drafts, ({ plan }) => accountAt(config, plan.account).name)) {
    const account = accountAt(config, own[0].plan.account);
    const { policy } = account;
    if (!policy) continue;

    const addresses = addressesOf(account);
    const known = new Set([
      ...addresses,
      ...(await readContacts(db)).map((contact) => contact.address),
    ]);
    // A permission that stands has counted a signed call already, and an edited one counts afresh.
    const used = again ? new Map<string, bigint>() : await readUsages(db, addresses[0]);
    // A call can pay anybody, so a bound on recipients would mean nothing without one on calls.
    const sessions = policy.calls ?? (policy.recipients === 'address-book' ? [] : null);
    const nameable =
      policy.recipients === 'address-book'
        ? new Set([...known, ...contractsIn(config)].map((each) => each.toLowerCase()))
        : null;

    for (const draft of own) {
      const calls = sessions
        ? weighCalls({ sessions, used, now: now(), nameable }, draft)
        : { errors: [], usages: [] };
      weighed.errors.push(
        ...routeBreaches(policy, draft),
        ...payeeBreaches(policy, known, draft),
        ...calls.errors,
      );
      weighed.usages.set(draft.id, calls.usages);
    }

    if (policy.limits) {
      const since = new Date(now().getTime() - DAY_MS).toISOString();
      const signed = await outlaysSince(db, addresses, since);
      for (const { id } of own) signed.delete(id);

      const lately = [...signed.values()];
      weighed.errors = weighed.errors.concat(limitBreaches(policy.limits, lately, own));
    }
  }
  return weighed;
}

/** What a call names without paying it: tokens, markets, and the runner that makes the call. */
function contractsIn({ chains }: Config): string[] {
  const listings = Object.values(chains).flatMap(({ tokens, markets }) => [
    ...Object.values(tokens),
    ...Object.values(markets),
  ]);
  return [addressOfOwn('ActionRunner'), ...listings.map(({ address }) => address)];
}
