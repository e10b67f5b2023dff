import { isDeepStrictEqual } from 'node:util';
import { unique } from '../../../../shared/collections.ts';
import { addressesOf, type Config } from '../../../../shared/config.ts';
import type { EventOf } from '../../../journal/model/events.ts';
import { decode, encode } from '../../../journal/model/json.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { lastPolicies } from '../../../journal/queries/policy.ts';

/** An event for each policy that differs from the last one seen. */
export async function changedPolicies(
  db: Db,
  { accounts }: Config,
): Promise<EventOf<'policy_seen'>[]> {
  const before = await lastPolicies(db);
  const current = new Map(
    Object.values(accounts).map((account) => [addressesOf(account)[0], account.policy]),
  );

  return unique([...before.keys(), ...current.keys()]).flatMap((account) => {
    const policy = current.get(account) ?? null;
    const same = isDeepStrictEqual(decode(encode(policy)), before.get(account) ?? null);
    return same ? [] : ({ kind: 'policy_seen', account, policy } as const);
  });
}
