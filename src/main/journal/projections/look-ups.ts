import type { Selectable } from 'kysely';
import { chunked, unique } from '../../../shared/collections.ts';
import type { JournalEvent } from '../model/events.ts';
import { type Db, KEYS_PER_QUERY, type Tables } from '../model/tables.ts';
import { indexTexts } from '../text-index/text-index.ts';
import { SEARCHED, transferMarks, transferWords } from '../text-index/texts.ts';
import { resummarise, SUMMARISED } from './summaries.ts';
import { isTransferEvent } from './transfers.ts';

const COLUMNS = unique([...SUMMARISED, ...SEARCHED]);

type Listed = Pick<Selectable<Tables['transfers']>, (typeof COLUMNS)[number]>;

/**
 * Runs `deriving`, which applies `events` to the tables, and then updates the summaries and the
 * search indexes. Doing that once for all the events makes a large batch much faster.
 */
export async function keepingLookUps(
  db: Db,
  events: readonly JournalEvent[],
  deriving: () => Promise<void>,
): Promise<void> {
  const ids = unique(events.flatMap(transferChangedBy));
  const before = await read(db, ids);
  await deriving();
  const after = await read(db, ids);

  await resummarise(db, before, after);

  const earlier = new Map(before.map((transfer) => [transfer.id, transfer]));
  const marked = after.filter(({ id, order_id, evidence }) => {
    const was = earlier.get(id);
    return was?.evidence !== evidence || was.order_id !== order_id;
  });
  await indexTexts(db, 'transfer_marks', marked.map(transferMarks));

  const noted = new Set(events.flatMap(transferNotedBy));
  const worded = after.filter(({ id }) => !earlier.has(id) || noted.has(id));
  await indexTexts(db, 'transfer_words', await transferWords(db, worded, [...noted]));
}

function transferChangedBy(event: JournalEvent): string[] {
  return isTransferEvent(event) ? [event.transfer] : transferNotedBy(event);
}

function transferNotedBy(event: JournalEvent): string[] {
  if (event.kind === 'remedy_taken') return [event.remedy.subject];
  const notes =
    event.kind === 'transfer_noted' || (event.kind === 'transfer_reclaimed' && event.reason);
  return notes ? [event.transfer] : [];
}

async function read(db: Db, ids: readonly string[]): Promise<Listed[]> {
  const queries = chunked(ids, KEYS_PER_QUERY).map((some) =>
    db.selectFrom('transfers').select(COLUMNS).where('id', 'in', some).execute(),
  );
  return (await Promise.all(queries)).flat();
}
