import type { ApprovalTally, Rejection } from './approval.ts';
import type { BatchView } from './views.ts';

/** A draft that needs approvers, as the caller sees it. */
export type InboxItem = {
  batch: BatchView;
  /** An answer must quote it, and is refused if the plan has changed. */
  digest: string;
  tally: ApprovalTally;
  /** Who planned, changed or submitted it. */
  proposers: string[];
  /** Whether its approvers include users, and holders of keys. */
  takes: { users: boolean; keys: boolean };
  you: Standing;
};

/** `keys` are the accounts of this home with which the caller can sign for a missing approval. */
export type Standing = { keys: string[] } & (
  | { state: 'outsider'; why: string }
  | { state: 'approved' }
  | { state: 'asked'; onScreen: boolean }
);

/** `changes` are sentences on what differs from the plan that was rejected. */
export type Earlier = { rejection: Rejection; changes: string[] };

export type Inbox = { batches: InboxItem[]; hasApprovers: boolean };

export function waitsForYou({ you }: InboxItem): boolean {
  return you.state === 'asked' || you.keys.length > 0;
}

/** `1 of 2 (Ann)`. */
export function spokenTally({ given, required }: ApprovalTally): string {
  return `${given.length} of ${required}${given.length > 0 ? ` (${given.join(', ')})` : ''}`;
}
