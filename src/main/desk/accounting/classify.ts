// What a person says of lines: their category, their price, and how the books are set up.
import { isDeepStrictEqual } from 'node:util';
import type { BookSettings } from '../../../shared/chart-of-accounts.ts';
import { defined, grouped, unique } from '../../../shared/collections.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { quoted } from '../../../shared/parsed.ts';
import { type BookLine, periodOf, takesCategory } from '../../../shared/statement.ts';
import { counted } from '../../../shared/words.ts';
import type { Writer } from '../../journal/model/journal.ts';
import { linesById, readLines } from '../../journal/queries/book-lines.ts';
import { firstOpenDay, readBookSettings } from '../../journal/queries/book-state.ts';
import type { Desk } from '../model/desk.ts';

type Rule = BookSettings['rules'][number];

export function ruleFor(rules: readonly Rule[], line: BookLine): Rule | undefined {
  return rules.find(
    ({ counterparty, direction }) =>
      counterparty === line.counterparty && direction === directionOf(line),
  );
}

function directionOf({ amount }: BookLine): Rule['direction'] {
  return amount > 0n ? 'in' : 'out';
}

export function classifiedAs(line: BookLine, category: string): BookLine {
  return { ...line, category, contra: line.amount > 0n ? 'income' : 'expense' };
}

/** With `always`, it does the same for all that waits, or later comes, from the same addresses. Gives the count. */
export function classifyLines(
  { journal }: Desk,
  { ids, category, always }: { ids: string[]; category: string; always?: boolean | undefined },
): Promise<number> {
  return journal.transact(async (writer) => {
    const { db, record } = writer;
    const chosen = await linesById(db, unique(ids));

    for (const id of ids) {
      const line = chosen.find((each) => each.id === id);
      if (!line) throw new RefusedError(`No line has the id ${quoted(id)}.`);
      if (!takesCategory(line))
        throw new RefusedError(`${id} is explained already, and takes no category.`);
      if (always && line.counterparty === null)
        throw new RefusedError(`${id} names no address, so no rule can follow from it.`);
    }

    const added = chosen.flatMap((line): Rule[] =>
      always && line.counterparty !== null
        ? [{ counterparty: line.counterparty, direction: directionOf(line), category }]
        : [],
    );
    if (added.length > 0) {
      const before = await readBookSettings(db);
      const rules = grouped(
        [...added, ...before.rules],
        (rule) => rule.direction + rule.counterparty,
      );
      const after = { ...before, rules: rules.map(([newest]) => newest) };
      await record([{ kind: 'books_configured', before, after }]);
    }

    const others = always ? await readLines(db, { waiting: true }) : [];
    const lines = [
      ...chosen,
      ...others.filter((line) => ruleFor(added, line) && !ids.includes(line.id)),
    ].filter((line) => line.category !== category);

    const before = unique(lines.flatMap((line) => line.category ?? [])).join(', ') || null;
    const changed = lines.map((line) => classifiedAs(line, category));
    return edit(writer, changed, { verb: 'classified', key: 'category', before, after: category });
  });
}

/** It prices only the lines that have no price. Gives their count. */
export function priceLines(
  { journal, principal }: Desk,
  { token, month, dollars }: Record<'token' | 'month' | 'dollars', string>,
): Promise<number> {
  return journal.transact(async (writer) => {
    const lines = await readLines(writer.db, { token, unpriced: true, ...periodOf(month) });
    if (lines.length === 0)
      throw new RefusedError(`No line of ${quoted(token)} in ${month} lacks a price.`);

    const price = { dollars, source: `given by ${principal.name}` };
    const priced = lines.map((line) => ({ ...line, price }));
    return edit(writer, priced, {
      verb: 'priced',
      key: `${token} in ${month}`,
      before: null,
      after: dollars,
    });
  });
}

async function edit(
  { db, record }: Writer,
  lines: BookLine[],
  { verb, ...change }: { verb: string; key: string; before: string | null; after: string },
): Promise<number> {
  if (lines.length === 0) return 0;

  await record([
    {
      kind: 'lines_edited',
      act: `${verb} ${counted(lines.length, 'line')}`,
      ...change,
      firstOpenDay: await firstOpenDay(db),
      replaced: lines.map(({ id }) => id),
      lines,
    },
  ]);
  return lines.length;
}

export function configureBooks({ journal }: Desk, changes: Partial<BookSettings>): Promise<void> {
  return journal.transact(async ({ db, record }) => {
    const before = await readBookSettings(db);
    const after = { ...before, ...defined(changes) };
    if (!isDeepStrictEqual(before, after))
      await record([{ kind: 'books_configured', before, after }]);
  });
}
