// A key decides only which answer is given. The journal, not the key, keeps money from being paid twice.
import { setTimeout as sleep } from 'node:timers/promises';
import { ORPCError } from '@orpc/server';
import { quoted } from '../../../shared/parsed.ts';
import { DAY_MS } from '../../../shared/words.ts';
import type { Leases } from '../../journal/model/journal.ts';
import { digestOf } from '../../team/secret.ts';
import type { Team } from '../../team/team.ts';

const KEY_DAYS = 30;

const PATIENCE_MS = 120_000;
const POLL_MS = 50;

/** A lease belongs to a process, so that process's own requests take turns here. */
const underWay = new WeakMap<Leases, Set<string>>();

/** Each user has keys of their own. */
type Request = { member: string; key: string | undefined; body: object };

/** `work` gives the answer as text. If it throws, nothing is kept, and a repeat runs it again. */
export async function answerOnce(
  { db, journal, now }: Team,
  { member, key, body }: Request,
  work: () => Promise<string>,
): Promise<string> {
  const digest = digestOf(JSON.stringify(body, withSortedKeys));
  if (key === undefined) return inTurn(journal.leases, digest, work);

  const expiry = new Date(now().getTime() - KEY_DAYS * DAY_MS).toISOString();
  await db.deleteFrom('idempotency_keys').where('created_at', '<', expiry).execute();
  await db
    .insertInto('idempotency_keys')
    .values({ member, key, digest, created_at: now().toISOString() })
    .onConflict((conflict) => conflict.doNothing())
    .execute();

  async function firstAnswer(key: string): Promise<string | null> {
    const keys = db.selectFrom('idempotency_keys').select(['digest', 'answer']);
    const stored = await keys.where((row) => row.and({ member, key })).executeTakeFirst();
    if (!stored || stored.digest === digest) return stored?.answer ?? null;

    throw new ORPCError('IDEMPOTENCY_KEY_REUSED', {
      status: 422,
      message: `The Idempotency-Key ${quoted(key)} was used for another request. Nothing was done.`,
    });
  }

  return (
    (await firstAnswer(key)) ??
    inTurn(journal.leases, digest, async () => {
      const meanwhile = await firstAnswer(key);
      if (meanwhile !== null) return meanwhile;

      const answer = await work();
      // A lease can be lost with its connection, so another server may still have come first.
      const open = db.updateTable('idempotency_keys').where('answer', 'is', null);
      await open
        .set({ answer })
        .where((row) => row.and({ member, key }))
        .execute();
      return (await firstAnswer(key)) ?? answer;
    })
  );
}

/** Equal requests run one at a time. Otherwise each would plan anew the batch that another is publishing. */
async function inTurn<T>(leases: Leases, digest: string, work: () => Promise<T>): Promise<T> {
  const own = underWay.get(leases) ?? new Set();
  underWay.set(leases, own);
  const name = `request ${digest}`;
  const deadline = Date.now() + PATIENCE_MS;

  async function wait(): Promise<void> {
    if (Date.now() < deadline) return sleep(POLL_MS);
    const message = 'An equal request may still be under way. Send this one again later.';
    throw new ORPCError('CONFLICT', { message });
  }

  while (own.has(name)) await wait();
  own.add(name);
  try {
    while (!(await leases.take(name))) await wait();
    return await work().finally(() => leases.release(name));
  } finally {
    own.delete(name);
  }
}

function withSortedKeys(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}
