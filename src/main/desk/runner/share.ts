// Several servers on one journal share the work of a pass by leases. A lease only saves work:
// revisions and unique indexes keep the money safe if two servers hold it.
import { unique } from '../../../shared/collections.ts';
import type { Config } from '../../../shared/config.ts';
import { NO_TROUBLE, type Trouble } from '../../../shared/desk-event.ts';
import { isOnPostgres } from '../../journal/model/dialect.ts';
import type { Journal } from '../../journal/model/journal.ts';
import { readPreference, writePreference } from '../../journal/queries/preferences.ts';
import { findAccount } from '../../signers/open.ts';

/**
 * All tracking, with the refunds and completions that follow from it. It is not split by route,
 * since routes share chains, and each server would then read the same blocks.
 */
export const TRACKING = 'tracking';

/** Signing and broadcasting for one account, on all its chains. */
export function sendingOf(config: Config, address: string): string {
  return sendingFor(findAccount(config, address)?.name ?? address);
}

const sendingFor = (account: string): string => `sending ${account}`;
const troublesOf = (lease: string): string => `troubles of ${lease}`;

/** Whether this process is to do the work that the lease names. */
export type Claim = (lease: string) => Promise<boolean>;

/** One server's part of one pass. */
export type Share = {
  claim: Claim;
  /** Frees the leases that the pass had no work for, and gives what holds up any server. */
  finish(own: Trouble): Promise<{ trouble: Trouble; isIdle: boolean }>;
  /** Frees the work that needed these accounts' keys. False where no other server can take it. */
  handOver(accounts: readonly string[]): Promise<boolean>;
};

/**
 * A lease is taken only as its work comes up, so the next account goes to a server that is not busy
 * with another. `held` is what this server holds, from pass to pass.
 */
export function shareOfPass({ db, leases }: Journal, held: Set<string>): Share {
  const claimed = new Map<string, Promise<boolean>>();

  async function take(lease: string): Promise<boolean> {
    if (await leases.take(lease)) held.add(lease);
    else held.delete(lease);
    return held.has(lease);
  }

  async function release(some: readonly string[]): Promise<boolean> {
    for (const lease of some) held.delete(lease);
    return (await Promise.all(some.map(leases.release))).includes(true);
  }

  /** Each holder leaves its troubles under its leases, so that every server's screens show them. */
  async function exchange(own: Trouble, done: readonly string[]): Promise<Trouble> {
    // Or they would be shown again while the next holder is in its first pass.
    for (const lease of done) await writePreference(db, troublesOf(lease), null);

    const all = [own];
    for (const lease of claimed.keys()) {
      const key = troublesOf(lease);
      if (held.has(lease)) await writePreference(db, key, JSON.stringify(own));
      else all.push({ ...NO_TROUBLE, ...JSON.parse((await readPreference(db, key)) ?? '{}') });
    }
    return {
      messages: unique(all.flatMap(({ messages }) => messages)),
      locked: unique(all.flatMap(({ locked }) => locked)),
    };
  }

  return {
    claim(lease) {
      const answer = claimed.get(lease) ?? take(lease);
      claimed.set(lease, answer);
      return answer;
    },

    async finish(own) {
      const done = [...held].filter((lease) => !claimed.has(lease));
      // A database that is down is among the pass's own troubles already.
      const trouble = isOnPostgres(db) ? await exchange(own, done).catch(() => own) : own;
      await release(done);
      return { trouble, isIdle: held.size === 0 };
    },

    // Tracking goes only if a refund or a completion needed the key. Otherwise servers that all
    // lack it would take turns at tracking, and each would read the same blocks.
    handOver: (accounts) =>
      release(unique(accounts.map(sendingFor).map((each) => (held.has(each) ? each : TRACKING)))),
  };
}
