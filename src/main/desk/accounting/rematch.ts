// A movement can be recorded before its transfer is known, as when that is recovered later.
import { type Group, grouped } from '../../../shared/collections.ts';
import type { BookLine, Named, Wallet } from '../../../shared/statement.ts';
import { DAY_MS } from '../../../shared/words.ts';
import { encode } from '../../journal/model/json.ts';
import type { Db } from '../../journal/model/tables.ts';
import { linesById, linesOfTransfers, readLines } from '../../journal/queries/book-lines.ts';
import { everyRule, firstOpenDay, readScans } from '../../journal/queries/book-state.ts';
import type { Desk } from '../model/desk.ts';
import { classifiedAs, ruleFor } from './classify.ts';
import { matchMovements } from './lines.ts';
import { namingOf } from './token-names.ts';

const REMATCH_DAYS = 45;

export async function rematch(desk: Desk, wallet: Wallet & Named): Promise<void> {
  const { config, journal, now } = desk;
  const since = new Date(now().getTime() - REMATCH_DAYS * DAY_MS).toISOString().slice(0, 10);
  const open = await withoutPersonsOwn(
    journal.db,
    await readLines(journal.db, { ...wallet, since, unmatched: true }),
  );
  const [scan] = await readScans(journal.db, wallet);
  const place = { ...wallet, naming: namingOf(config, wallet.chain, scan?.progress.tokens) };

  for (const alike of grouped(open, ({ tx, token }) => `${tx} ${token}`)) {
    const [{ tx }] = alike;
    if (tx === null) continue;

    const movements = alike.map((line) => ({ ...line, tx, time: Date.parse(line.at) / 1000 }));
    // What is left over beside a transfer's own lines is not that transfer's a second time.
    const matched = await matchMovements(desk, place, movements, async (named) => {
      const ids = named.map(({ id }) => id);
      const booked = await bookedBeside(journal.db, alike[0], ids);
      return named.filter(({ id }) => !booked.has(id));
    });
    // A rail's fee in the native coin names no transfer.
    if (matched.some(({ transfer, kind }) => transfer !== null || kind === 'fee'))
      await replace(desk, alike, matched);
  }
}

/** A category stands unless a rule gives it, or once did. */
async function withoutPersonsOwn(db: Db, lines: readonly BookLine[]): Promise<BookLine[]> {
  const rules = Map.groupBy(await everyRule(db), ({ category }) => category);
  return lines.filter(
    (line) => line.category === null || ruleFor(rules.get(line.category) ?? [], line),
  );
}

function replace(
  { journal }: Desk,
  old: Group<BookLine>,
  matched: readonly BookLine[],
): Promise<void> {
  const [{ id, day, price }] = old;
  const lines = matched.map((line, index): BookLine => {
    // What the transfer leaves unexplained, or without a category, keeps the rule's.
    const isOpen = line.contra === 'suspense' || (line.contra === 'expense' && !line.category);
    const category = isOpen
      ? old.find(
          (each) => each.counterparty === line.counterparty && each.amount * line.amount > 0n,
        )?.category
      : null;
    const kept = category ? classifiedAs(line, category) : line;
    return { ...kept, id: index === 0 ? id : `${id}.${index}`, day, price };
  });

  return journal.transact(async ({ db, record }) => {
    const replaced = old.map((line) => line.id);
    const transfers = matched.flatMap(({ transfer }) => transfer ?? []);
    if (encode(await linesById(db, replaced)) !== encode(old)) return;
    if ((await bookedBeside(db, old[0], transfers)).size > 0) return;

    await record([
      { kind: 'lines_matched', firstOpenDay: await firstOpenDay(db), replaced, lines },
    ]);
  });
}

/** Those of the transfers that have a share of the same movements as a line. */
async function bookedBeside(
  db: Db,
  line: BookLine,
  transfers: readonly string[],
): Promise<Set<string | null>> {
  const keys = ['side', 'holder', 'chainId', 'tx', 'token'] as const;
  const booked = await linesOfTransfers(db, transfers);
  return new Set(
    booked
      .filter((each) => keys.every((key) => each[key] === line[key]))
      .map((each) => each.transfer),
  );
}
