/** A token bucket: `burst` at once, and then `perSecond`. */
export type Rate = { burst: number; perSecond: number };

export type Limits = {
  /** For each person, and for each token. */
  calls: Rate;
  /** Requests to the sign-in routes, for each address. */
  signIns: Rate;
  /** Wrong tokens, passwords, codes and invitations, for each address. */
  failures: Rate;
};

export const LIMITS: Limits = {
  calls: { burst: 3_000, perSecond: 300 },
  signIns: { burst: 600, perSecond: 5 },
  failures: { burst: 30, perSecond: 0.1 },
};

export type Limiter = {
  /** Takes one, and returns 0. If there is none, it returns the seconds until there will be. */
  take(key: string): number;
  giveBack(key: string): void;
};

/** Past this many keys the oldest is forgotten, so that a flood of addresses cannot fill the memory. */
const MOST_KEYS = 50_000;

export function createLimiter({ burst, perSecond }: Rate, now: () => number = Date.now): Limiter {
  const buckets = new Map<string, { left: number; at: number }>();

  function refilled(key: string): { left: number } {
    const at = now();
    const bucket = buckets.get(key) ?? { left: burst, at };
    bucket.left = Math.min(burst, bucket.left + (Math.max(0, at - bucket.at) / 1000) * perSecond);
    bucket.at = at;

    buckets.set(key, bucket);
    if (buckets.size > MOST_KEYS) buckets.delete(buckets.keys().next().value ?? key);
    return bucket;
  }

  return {
    take(key) {
      const bucket = refilled(key);
      if (bucket.left < 1) return Math.ceil((1 - bucket.left) / perSecond);
      bucket.left -= 1;
      return 0;
    },
    giveBack(key) {
      refilled(key).left += 1;
    },
  };
}
