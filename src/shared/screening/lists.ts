// The lists of addresses that are never paid, and what screening against them found.
import { z } from 'zod';
import { httpUrl } from '../config-fields.ts';
import { counted, DAY_MS } from '../words.ts';
import { LIST_TITLES, titleOf } from './words.ts';

export const LIST_NAMES = ['ofac', 'own'] as const;
export type ListName = (typeof LIST_NAMES)[number];

export const MOST_ADDRESSES = 100_000;
export const LONGEST_TEXT = 200;

/** A list that has lost more than this share of its addresses or records has shrunk. */
const USUAL_LOSS = 0.1;

export const screeningSchema = z
  .strictObject({
    url: httpUrl.default(
      'https://sanctionslistservice.ofac.treas.gov/api/PublicationPreview/exports/SDN.XML',
    ),
    /** Counted from the day on which OFAC published it. */
    maxAgeDays: z.int().min(1).max(365).default(14),
    autoUpdate: z.boolean().default(false),
  })
  .prefault({});

const text = z.string().max(LONGEST_TEXT);

/** A file as it was read, wherever that was. `fault` says why it is not whole. */
export const listFileSchema = z.object({
  list: z.enum(LIST_NAMES),
  published: z.iso.date().nullable(),
  /** The SHA-256 of its bytes. */
  digest: z.string().regex(/^[\da-f]{64}$/),
  records: z.int().min(0),
  entries: z.array(z.object({ address: text.min(1), label: text })).max(MOST_ADDRESSES),
  fault: text.nullable(),
});
export type ListFile = z.output<typeof listFileSchema>;

/** With `isMissing`, the newest file lacks it. It stays listed until an admin takes it off. */
export type ListEntry = { key: string; address: string; label: string; isMissing: boolean };

/** `date` is the day on which OFAC published it, or on which the team's own was loaded. */
type ListVersion = { list: ListName; date: string; digest: string };

export type ListState = ListVersion & {
  /** All that are listed, the missing ones included. */
  addresses: number;
  missing: number;
  records: number;
  /** The most records that it has had since an admin last accepted a loss. */
  mostRecords: number;
  /** Why the last file was not whole. */
  fault: string | null;
};

/** `reason` says why it is `unchecked`, and may be set beside a hit too. */
export type Screening = {
  state: 'clear' | 'listed' | 'unchecked';
  reason: string | null;
  lists: ListVersion[];
};

export type ListView = ListState & {
  doubt: string | null;
  /** The first of the missing ones. */
  missingAddresses: { address: string; label: string }[];
};

export function hasShrunk({ addresses, missing, records, mostRecords }: ListState): boolean {
  return missing > USUAL_LOSS * addresses || mostRecords - records > USUAL_LOSS * mostRecords;
}

/** Why an address that is not on this list is not cleared by it. */
export function doubtAbout(state: ListState, maxAgeDays: number, now: Date): string | null {
  const { list, date, fault } = state;
  if (fault) return `The last file of ${LIST_TITLES[list]} was not whole: ${fault}.`;
  if (hasShrunk(state)) return `${titleOf(list)} has shrunk, and no admin has accepted that.`;

  const days = Math.floor((now.getTime() - Date.parse(date)) / DAY_MS);
  return list === 'ofac' && days > maxAgeDays
    ? `${titleOf(list)} is ${counted(days, 'day')} old.`
    : null;
}
