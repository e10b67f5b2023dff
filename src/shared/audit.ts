import { z } from 'zod';
import type { Policy } from './policy.ts';

export const AUDIT_KINDS = [
  'payments',
  'approvals',
  'refunds',
  'cases',
  'payees',
  'automation',
  'books',
  'policy',
  'screening',
  'settings',
  'users',
  'journal',
] as const;
export type AuditKind = (typeof AUDIT_KINDS)[number];

/** The author of an edit by hand. No user can have this name. */
export const UNKNOWN_AUTHOR = '(unknown)';

export const auditFilterSchema = z.object({
  /** It matches their tokens too. */
  person: z.string().max(300).optional(),
  kinds: z.array(z.enum(AUDIT_KINDS)).min(1).optional(),
  /** Days in UTC, both included. */
  since: z.iso.date().optional(),
  until: z.iso.date().optional(),
  /** The `seq` of the last entry of the page before. */
  before: z.int().min(1).optional(),
});
export type AuditFilter = z.output<typeof auditFilterSchema>;

/** Null is for a value that was not set. URLs are cut to their host. */
export type ChangedValue = { key: string; before: string | null; after: string | null };

/** `next` is the `before` of the next page, and null on the last. */
export type AuditPage = { csv: string; entries: number; next: number | null };

/** Something that a person did, or had the desk do. `subject` is the id or address that it concerns. */
export type AuditEntry = {
  seq: number;
  at: string;
  actor: string;
  kind: AuditKind;
  act: string;
  subject: string;
  /** What the subject was called at the time. */
  name?: string;
  changes?: ChangedValue[];
  /** Which of a batch's signatures this is, or the lists that a decision relied on. */
  detail?: string;
  /** The reason that the person gave, if any. */
  reason?: string;
  /** For a policy change: the new policy, with limits in 36 decimals. */
  policy?: Policy | null;
};

/** `head` is the hash of the last event. The trail is intact if `faults` is empty. */
export type AuditVerdict = { events: number; head: string; faults: string[] };

/** Joins the pages of an export. */
export async function wholeTrail(
  read: (before: number | undefined) => Promise<AuditPage>,
): Promise<Omit<AuditPage, 'next'>> {
  const whole = { csv: '', entries: 0 };

  for (let before: number | undefined; ; ) {
    const { csv, entries, next } = await read(before);
    whole.csv += csv;
    whole.entries += entries;
    if (next === null) return whole;
    before = next;
  }
}
