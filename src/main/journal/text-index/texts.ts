// What the search indexes hold, derived from the tables.
import type { Selectable } from 'kysely';
import { chunked } from '../../../shared/collections.ts';
import { marksOf, wordsOf, writtenIn } from '../model/search-terms.ts';
import { type Db, KEYS_PER_QUERY, type Tables } from '../model/tables.ts';
import type { Index, IndexedText } from './kind.ts';

export const SEARCHED = ['seq', 'id', 'words', 'recipient', 'order_id', 'evidence'] as const;

type Searched = Pick<Selectable<Tables['transfers']>, (typeof SEARCHED)[number]>;

const ROWS_PER_READ = 2_000;

export function transferMarks({ seq, id, recipient, order_id, evidence }: Searched): IndexedText {
  return { rowid: seq, text: marksOf(id, recipient, order_id, evidence) };
}

/** Notes are read only for the transfers in `noted`. */
export async function transferWords(
  db: Db,
  transfers: readonly Searched[],
  noted: readonly string[],
): Promise<IndexedText[]> {
  const read = db.selectFrom('notes').select(['transfer', 'words']).orderBy('seq');
  const notes = [];
  for (const some of chunked(noted, KEYS_PER_QUERY))
    notes.push(await read.where('transfer', 'in', some).execute());
  const notesOn = Map.groupBy(notes.flat(), ({ transfer }) => transfer);

  return transfers.map(({ seq, id, words }) => ({
    rowid: seq,
    text: wordsOf(writtenIn(words), ...(notesOn.get(id) ?? []).map((note) => note.words)),
  }));
}

export function batchWords(seq: number, id: string, name: string): IndexedText {
  return { rowid: seq, text: `${id}\n${name}` };
}

/** All the texts of a journal, in pages, each index's in the order of their records. */
export async function* allTexts(db: Db): AsyncGenerator<[Index, IndexedText[]]> {
  for (let after = 0; ; ) {
    const page = db.selectFrom('transfers').select(SEARCHED).where('seq', '>', after);
    const transfers = await page.orderBy('seq').limit(ROWS_PER_READ).execute();
    const last = transfers.at(-1);
    if (!last) break;

    const ids = transfers.map(({ id }) => id);
    yield ['transfer_marks', transfers.map(transferMarks)];
    yield ['transfer_words', await transferWords(db, transfers, ids)];
    after = last.seq;
  }

  const batches = await db
    .selectFrom('batches')
    .select(['seq', 'id', 'name'])
    .orderBy('seq')
    .execute();
  yield ['batch_words', batches.map(({ seq, id, name }) => batchWords(seq, id, name))];
}
