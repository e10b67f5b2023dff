/**
 * What a check is about. A failed check blocks the payments that match every field of its scope.
 */
export type Scope = {
  /** Matches either end of a transfer. With `account`, it matches only the origin. */
  chain?: string;
  token?: string;
  rail?: string;
  /** An address. */
  account?: string;
};

/** A `warning` blocks nothing. */
export type Verdict = { state: 'passed' | 'warning' | 'failed'; message: string };

export type Check = Verdict & { subject: string; scope: Scope };

export type CheckUp = { at: string; checks: Check[] };

export const passed = (message: string): Verdict => ({ state: 'passed', message });
export const warning = (message: string): Verdict => ({ state: 'warning', message });
export const failed = (message: string): Verdict => ({ state: 'failed', message });
