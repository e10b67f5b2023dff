import type { Policy } from './policy.ts';

/** Something that a person did, or had the desk do. `subject` is the id or address that it concerns. */
export type AuditEntry = {
  seq: number;
  at: string;
  actor: string;
  act: string;
  subject: string;
  /** Which of a batch's signatures this is, since each has an entry. */
  detail?: string;
  /** The reason that the person gave, if any. */
  reason?: string;
  /** For a policy change: the new policy, with limits in 36 decimals. */
  policy?: Policy | null;
};

/** `head` is the hash of the last event. The trail is intact if `faults` is empty. */
export type AuditVerdict = { events: number; head: string; faults: string[] };
