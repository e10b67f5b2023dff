import { z } from 'zod';
import { type Group, grouped } from './collections.ts';
import type { Diagnosed } from './investigation.ts';
import { type Parsed, quoted, schemaOf } from './parsed.ts';
import type { Status } from './transfer-state.ts';

/** `waiting`: for somebody else, such as the customer or a rail's support. */
export const CASE_STATES = ['open', 'waiting', 'closed'] as const;
export type CaseState = (typeof CASE_STATES)[number];

/** How far a payment has come: its transfer's status, and that of its latest resend. */
export type Progress = { status: Status; resend: { id: string; status: Status } | null };

export type SupportCase = {
  id: string;
  title: string;
  /** A user's name. */
  owner: string | null;
  state: CaseState;
  /** An http or https link. */
  ticket: string | null;
  openedAt: string;
  closedAt: string | null;
  /** `seen` is its progress when it was added, or when the case was last marked as seen. */
  transfers: { id: string; seen: Progress }[];
};

/** Scripts rely on these names: only add to them. */
export type CaseSummary = Omit<SupportCase, 'transfers'> & {
  /** Until now, or until it was closed. */
  ageSeconds: number;
  transfers: {
    id: string;
    reference: string | null;
    seen: Progress;
    now: Progress;
    movedOn: boolean;
  }[];
};

export const MOST_IN_A_CASE = 1_000;
export const LONGEST_TITLE = 200;
const LONGEST_LINK = 2_000;

/** Screens make a link of it, so no other scheme may pass: `javascript:` would run as the reader. */
export function parseTicket(text: string): Parsed<string> {
  const url = /^https?:\/\/[^\s\p{C}]+$/iu.test(text) ? URL.parse(text) : null;
  if (!url) return { error: `${quoted(text)} is no link that starts with https:// or http://.` };
  if (url.username || url.password)
    return { error: "A ticket's link may not hold a user name or a password." };
  if (url.href.length > LONGEST_LINK)
    return { error: `A ticket's link has at most ${LONGEST_LINK} characters.` };
  return { value: url.href };
}

const transfersSchema = z.array(z.string()).max(MOST_IN_A_CASE);

/** Null means none. */
const detailsSchema = z.object({
  title: z.string().trim().min(1).max(LONGEST_TITLE).optional(),
  owner: z.string().trim().nullable().optional(),
  ticket: schemaOf(parseTicket).nullable().optional(),
});

export const newCaseSchema = detailsSchema.extend({ transfers: transfersSchema });
export type NewCase = z.output<typeof newCaseSchema>;

/** What is left out stays as it is. */
export const caseChangeSchema = detailsSchema.extend({
  id: z.string(),
  state: z.enum(CASE_STATES).optional(),
  add: transfersSchema.optional(),
  remove: transfersSchema.optional(),
  /** The person has seen where its transfers now stand. */
  seen: z.boolean().optional(),
});
export type CaseChange = z.output<typeof caseChangeSchema>;

export function spokenProgress({ status, resend }: Progress): string {
  const words = resend ? `${status}, and its resend is ${resend.status}` : status;
  return words.replaceAll('_', ' ');
}

/** Transfers share a cause if they have one diagnosis, rail and route. The largest group is first. */
export function byCause(transfers: readonly Diagnosed[]): Group<Diagnosed>[] {
  return grouped(transfers, causeOf).sort((a, b) => b.length - a.length);
}

export function causeOf({ diagnosis, rail, from, chain }: Diagnosed): string {
  return [diagnosis.code, rail, from.chain, chain].join(' ');
}
