import type { Database } from 'better-sqlite3';
import { marksOf, writtenIn } from '../../model/search-terms.ts';
import { billionths, stretchOf } from '../../model/summary-keys.ts';
import { textDigestOf } from '../../model/text-digest.ts';

/** What a migration needs and SQL lacks. No table depends on them, so any tool can open a journal. */
export function lendFunctions(sqlite: Database): void {
  sqlite.function('stretch_of', stretchOf);
  sqlite.function('billionths', (tokens: number) => billionths(tokens).toString());
  sqlite.function('written_in', writtenIn);
  sqlite.function('marks_of', { varargs: true }, marksOf);
  sqlite.function('text_digest_in', (opened: string) => {
    const { file } = JSON.parse(opened);
    return file ? textDigestOf(file.text) : null;
  });
  sqlite.aggregate('exact_sum', {
    start: 0n,
    step: (total, amount) => total + BigInt(amount),
    result: String,
  });
}
