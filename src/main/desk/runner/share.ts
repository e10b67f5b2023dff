// Several servers on one journal share the work of a pass by leases. A lease only saves work:
// revisions and unique indexes keep the money safe if two servers hold it.
import { unique } from '../../../shared/collections.ts';
import type { Config } from '../../../shared/config.ts';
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
  return `sending ${findAccount(config, address)?.name ?? address}`;
}

/** Whether this process is to do the work that the lease names. */
export type Claim = (lease: string) => Promise<boolean>;

/** One server's part of one pass. */
export type Share = {
  claim: Claim;
  /** Frees the leases that the pass had no work for, and gives what holds up the other servers. */
  finish(troubles: readonly string[]): Promise<{ elsewhere: string[]; isIdle: boolean }>;
  /** Frees all its leases. False where there is no other server to take them. */
  handOver(): Promise<boolean>;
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
  async function exchange(troubles: readonly string[]): Promise<string[]> {
    const elsewhere: string[] = [];
    for (const lease of claimed.keys()) {
      const key = `troubles of ${lease}`;
      if (held.has(lease)) await writePreference(db, key, JSON.stringify(troubles));
      else elsewhere.push(...JSON.parse((await readPreference(db, key)) ?? '[]'));
    }
    return unique(elsewhere);
  }

  return {
    claim(lease) {
      const answer = claimed.get(lease) ?? take(lease);
      claimed.set(lease, answer);
      return answer;
    },

    async finish(troubles) {
      await release([...held].filter((lease) => !claimed.has(lease)));
      // A database that is down is among the pass's own troubles already.
      const elsewhere = isOnPostgres(db) ? await exchange(troubles).catch(() => []) : [];
      return { elsewhere, isIdle: held.size === 0 };
    },

    handOver: () => release([...held]),
  };
}
