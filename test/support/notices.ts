import { noticesBetween } from '../../src/main/desk/runner/notices.ts';
import type { Notice } from '../../src/shared/desk-event.ts';
import type { TestDesk } from './desk.ts';

/** What an open desk would say, had the batch only just come to a stop. */
export async function noticeOfEnd(desk: TestDesk, batch: string): Promise<Notice | undefined> {
  const { db } = (await desk.home.open()).journal;
  const [before, after] = [[batch], []].map((busy) => ({ busy: new Set(busy), needy: [] }));
  return (await noticesBetween(db, before!, after!))[0];
}
