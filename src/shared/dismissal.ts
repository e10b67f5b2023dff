import { spokenTime } from './words.ts';

/** A person's statement that a transfer was dealt with elsewhere. */
export type Dismissal = { by: string; at: string; reason: string | null };

export function describeDismissal({ by, at, reason }: Dismissal): string {
  return `It was dismissed by ${by} on ${spokenTime(at)}${reason ? `: “${reason}”` : ', with no reason given'}.`;
}
