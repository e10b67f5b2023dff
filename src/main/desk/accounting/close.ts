import { RefusedError, UnavailableError } from '../../../shared/errors.ts';
import { nextMonth, periodOf } from '../../../shared/statement.ts';
import { counted, properName } from '../../../shared/words.ts';
import { countLines, readLines } from '../../journal/queries/book-lines.ts';
import { closedThrough } from '../../journal/queries/book-state.ts';
import type { Desk } from '../model/desk.ts';
import { updateBooks, walletsOf } from './update.ts';

/** Locks a month, and all before it. What is learned of them later is posted in the next. */
export async function closeMonth(desk: Desk, month: string): Promise<void> {
  const end = `${nextMonth(month)}-01`;
  if (desk.now().toISOString() < end) throw new RefusedError(`${month} has not ended, in UTC.`);

  // Before the scan, which then reaches at least these blocks.
  const views = desk.chains.views();
  for (const wallet of walletsOf(desk))
    if ((await views.any(wallet)).final.time * 1000 < Date.parse(end))
      throw new UnavailableError(
        `The end of ${month} is not yet final on ${properName(wallet.chain)}. Try again soon.`,
      );

  const [trouble] = await updateBooks(desk);
  if (trouble)
    throw new UnavailableError(`${month} could not be checked, and stays open. ${trouble}`);

  await desk.journal.transact(async ({ db, record }) => {
    if (month <= ((await closedThrough(db)) ?? '')) return;

    // A difference that was found later may have arisen in the month.
    const later = await readLines(db, { waiting: true, since: end });
    const waiting =
      (await countLines(db, { waiting: true, until: periodOf(month).until })) +
      later.filter(({ kind }) => kind === 'unexplained').length;
    if (waiting > 0)
      throw new RefusedError(
        `${month} stays open, with ${counted(waiting, 'line')} to classify first.`,
      );

    await record([{ kind: 'month_closed', month }]);
  });
}
