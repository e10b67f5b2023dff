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
  /** Why, where they said. */
  reason?: string;
  /** Where a changed one was seen: the policy as it then stood, with limits in 36 decimals. */
  policy?: Policy | null;
};

/** `head` is the hash of the last event. With no faults, the trail is whole. */
export type AuditVerdict = { events: number; head: string; faults: string[] };
