import { isDeepStrictEqual } from 'node:util';
import { unique } from '../../../../shared/collections.ts';
import { addressesOf, type Config } from '../../../../shared/config.ts';
import type { JournalEvent } from '../../../journal/model/events.ts';
import type { Journal } from '../../../journal/model/journal.ts';
import { decode, encode } from '../../../journal/model/json.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { lastPolicies } from '../../../journal/queries/policy.ts';

/** Records each policy that differs from the last one seen, however config.json came to have it. */
export async function noticePolicies(journal: Journal, config: Config): Promise<void> {
  if ((await changesIn(journal.db, config)).length === 0) return;
  await journal.transact(async ({ db, record }) => record(await changesIn(db, config)));
}

async function changesIn(db: Db, { accounts }: Config): Promise<JournalEvent[]> {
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
