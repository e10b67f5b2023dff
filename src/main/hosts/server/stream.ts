import { isDeepStrictEqual } from 'node:util';
import type { DeskEvent } from '../../../shared/desk-event.ts';
import type { Principal } from '../../access/principal.ts';
import type { Context } from '../../api/procedure.ts';

/** A session can also end with no event in the journal: by signing out, or by expiring. */
const RECHECK_MS = 5_000;

/**
 * The desk's events, for as long as the caller keeps their roles. A change of users or tokens is an
 * event in the journal, so on every server it causes the check that ends the stream.
 */
export async function* eventsWhileAllowed(
  events: Context['events'],
  { roles }: Principal,
  identify: () => Promise<Principal | null>,
  signal: AbortSignal,
): AsyncIterable<DeskEvent> {
  const barred = new AbortController();
  const ended = AbortSignal.any([signal, barred.signal]);

  async function recheck(): Promise<void> {
    const current = await identify().catch(() => null);
    if (!isDeepStrictEqual(current?.roles, roles)) barred.abort();
  }
  const timer = setInterval(recheck, RECHECK_MS);

  try {
    for await (const event of events(ended)) {
      if (event.kind !== 'progress') await recheck();
      if (ended.aborted) return;
      yield event;
    }
  } catch (error) {
    if (!ended.aborted) throw error;
  } finally {
    clearInterval(timer);
  }
}
