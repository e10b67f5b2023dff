import {
  type ChartEntry,
  defaultNameOf,
  type EntryFormat,
  type ExportedEntries,
  LEDGER_ACCOUNTS,
  type LedgerAccount,
} from '../../../../shared/chart-of-accounts.ts';
import { grouped, unique } from '../../../../shared/collections.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import type { Period } from '../../../../shared/statement.ts';
import { listed } from '../../../../shared/words.ts';
import { unpricedTokens, usedCategories } from '../../../journal/queries/book-lines.ts';
import {
  latePostings,
  type Posting,
  readBookSettings,
  readExports,
  readPostings,
  readScans,
} from '../../../journal/queries/book-state.ts';
import type { Desk } from '../../model/desk.ts';
import { lineNamer, readStatements } from '../statement.ts';
import { updateBooks } from '../update.ts';
import { csvFiles } from './csv.ts';
import { chartOf, entryOf, inCents, withoutUndone } from './entries.ts';
import { hledgerJournal } from './hledger.ts';

type Request = Period & { format: EntryFormat; again?: boolean | undefined };

/**
 * An accounting product books a second import twice, so what was exported to it before is left out,
 * unless `again`. A file for hledger replaces the last one, and always has the whole period.
 */
export async function exportEntries(
  desk: Desk,
  { format, again, ...period }: Request,
): Promise<ExportedEntries> {
  const troubles = await updateBooks(desk);

  return desk.journal.transact(async ({ db, record }) => {
    const { since = '', until = '9' } = period;
    const settings = await readBookSettings(db);
    const [chart, named] = [chartOf(settings), await lineNamer(db)];
    const earlier = (await readExports(db)).filter((each) => each.format === format);
    const isNew = ({ day, place }: Posting): boolean =>
      again ||
      format === 'hledger' ||
      !earlier.some((each) => place <= each.upTo && each.since <= day && day <= each.until);

    const postings = await readPostings(db, since, until);
    const fresh = postings.filter(isNew);
    const exact = withoutUndone(fresh).map((each) => entryOf(chart, each, named(each.line)));
    const warnings = troubles.map((trouble) => `Not read: ${trouble}`);
    let [files, entries]: [string[], number] = [[], exact.length];

    if (format === 'hledger') {
      const balances = await readStatements(db, period);
      const days = [
        ...balances.map(({ beginsAt }) => beginsAt.slice(0, 10)),
        ...postings.map(({ day }) => day),
        desk.now().toISOString().slice(0, 10),
        ...(period.since ? [period.since] : []),
      ].sort();
      const span = { since: period.since ?? `${days[0]}`, until: period.until ?? `${days.at(-1)}` };
      files = [hledgerJournal(chart, span, balances, exact)];
    } else {
      const rounded = inCents(chart, exact);
      [files, entries] = [csvFiles(format, rounded, settings), rounded.length];

      const unpriced = await unpricedTokens(db, period);
      const accounts = rounded.flatMap(({ legs }) => legs.map(({ account }) => account));
      const uncoded = unique(accounts.flatMap(({ name, code }) => (code ? [] : name)));
      if (unpriced.length > 0)
        warnings.push(
          `Lines of ${listed(unpriced)} have no price, and are left for a later export.`,
        );
      if (format === 'xero' && uncoded.length > 0)
        throw new RefusedError(
          `Xero needs a code for ${listed(uncoded)} in the chart of accounts.`,
        );
      if (fresh.length < postings.length) warnings.push('What was exported before is left out.');
    }

    const upTo = postings.reduce((most, { place }) => Math.max(most, place), 0);
    if (entries > 0)
      await record([{ kind: 'entries_exported', record: { format, since, until, upTo, entries } }]);
    return { files, entries, warnings };
  });
}

/** Each account that can be posted to. `of` is its default name. */
export async function readChart({
  config,
  journal: { db },
}: Desk): Promise<(ChartEntry & { of: string })[]> {
  const chart = chartOf(await readBookSettings(db));
  // An export can also name an account that was removed, or a closed month's former category.
  const scanned = (await readScans(db)).map(({ progress }) => progress.account);
  const late = (await latePostings(db)).map(({ line }) => line);
  const rows = [
    ...[...Object.keys(config.accounts), ...scanned].map((name) => ['wallet', name] as const),
    ...(Object.keys(LEDGER_ACCOUNTS) as LedgerAccount[]).flatMap((each) =>
      each === 'wallet' ? [] : [[each, null] as const],
    ),
    ...[...(await usedCategories(db)), ...late].flatMap(({ contra, category }) =>
      category === null ? [] : [[contra, category] as const],
    ),
  ];
  return grouped(rows, ([account, part]) => defaultNameOf(account, part))
    .map(([[account, part]]) => ({ of: defaultNameOf(account, part), ...chart(account, part) }))
    .sort((a, b) => a.of.localeCompare(b.of, 'en'));
}
