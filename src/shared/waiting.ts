// With two or more admins, some changes wait for a second one.
import type { ChangedValue } from './audit.ts';
import { RefusedError } from './errors.ts';

export type WaitingChange = {
  id: string;
  at: string;
  proposer: string;
  /** The caller proposed it, and so can only withdraw it. */
  isOwn: boolean;
  title: string;
  /** Why it needs a second admin, a sentence each. */
  reasons: string[];
  changes: ChangedValue[];
  /** Why it can no longer be approved. */
  voided: string | null;
};

/** A change that makes an invitation or a token gives it to the approver, once. */
export type ApprovedChange = { id: string; title: string; invitation?: string; token?: string };

/** The change was not made. It is kept under `id` until another admin approves or rejects it. */
export class WaitingError extends RefusedError {
  readonly id: string;

  constructor(id: string, reasons: readonly string[]) {
    super(`${reasons.join(' ')} Nothing changes until another admin approves it.`);
    this.id = id;
  }
}

/** The id of the change, if a call failed only because it waits. */
export function waitingIn(error: unknown): string | undefined {
  const id = (error as { data?: { waiting?: unknown } } | null)?.data?.waiting;
  return typeof id === 'string' ? id : undefined;
}
