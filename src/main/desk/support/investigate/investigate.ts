import { must, unique } from '../../../../shared/collections.ts';
import type { Inquiry, Investigation } from '../../../../shared/investigation.ts';
import type { DepositAddress } from '../../../../shared/remedy.ts';
import { counted } from '../../../../shared/words.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { idsByReference } from '../../../journal/queries/search.ts';
import { transfersNamedBy } from '../../../journal/queries/transfers.ts';
import type { Desk } from '../../model/desk.ts';
import { refresh } from '../../tracking/refresh.ts';
import { diagnose } from '../diagnose/diagnose.ts';
import { adopt } from './adopt.ts';
import { findDeposits } from './deposits.ts';
import { discover } from './discover.ts';
import { type Recorded, startSearch } from './search.ts';
import { namesIn, referencesIn, type Subject, subjectsOf, whyIncomplete } from './text.ts';

/** More than one transaction can carry. */
const MOST_TRANSFERS = 1_000;

/** Each hash or address is asked of every chain, so a ticket is followed only this far. */
const MOST_SUBJECTS = 100;
const MOST_NAMES = 500;
const LONGEST_ID = 500;

/** Finds every transfer that the text leads to, in the journal or not, and explains each. It signs nothing. */
export async function investigate(desk: Desk, { text, days }: Inquiry): Promise<Investigation> {
  const subjects = subjectsOf(text);
  await refresh(desk);

  const search = startSearch(desk, desk.chains.views(), days);
  if (subjects.length > MOST_SUBJECTS)
    search.remark(
      `Only the first ${MOST_SUBJECTS} of ${subjects.length} hashes or addresses were searched for.`,
    );

  const named = await namedInJournal(desk.journal.db, text, must(subjects[0]), search);
  const all = [...named];
  const deposits: DepositAddress[] = [];
  const unmatched: string[] = [];

  for (const subject of subjects.slice(0, MOST_SUBJECTS)) {
    // A ticket's prose is no id, and must not be sent to the rails' services.
    const isProse = text.length > LONGEST_ID || text.includes('\n');
    if (subject.kind === 'words' && (named.length > 0 || isProse)) continue;

    const own = await follow(desk, search, subject, text);
    const held = await findDeposits(search, subject.value);
    if (own.length + held.length === 0) unmatched.push(asWritten(subject, text));
    all.push(...own);
    deposits.push(...held);
  }

  const ids = unique(all);
  if (ids.length >= MOST_TRANSFERS)
    search.remark(`Only the latest ${counted(MOST_TRANSFERS, 'transfer')} are shown.`);

  const isWords = subjects[0]?.kind === 'words';
  const cutShort = (isWords ? ids.length === 0 : /\s/.test(text)) && whyIncomplete(text);
  if (cutShort) search.remark(cutShort);

  const { looked, ...coverage } = search.coverage();
  return {
    transfers: await diagnose(desk, ids.slice(-MOST_TRANSFERS)),
    looked: ['the journal', ...looked],
    ...coverage,
    ...(cutShort && isWords && { incomplete: cutShort }),
    ...(unmatched.length > 0 && (subjects.length > 1 || ids.length > 0) && { unmatched }),
    ...(deposits.length > 0 && { deposits }),
  };
}

/** The transfers that the whole text names, or else those that any word of it does. */
async function namedInJournal(
  db: Db,
  text: string,
  { kind, value }: Subject,
  search: Recorded,
): Promise<string[]> {
  // A reference may look like anything, so the raw text is tried too.
  if (text.length <= LONGEST_ID) {
    const exact = await idsNamedBy(db, kind === 'words' ? [text, value] : [text]);
    if (exact.length > 0) return exact;

    const alike =
      kind === 'words' ? await idsByReference(db, referencesIn(value), MOST_TRANSFERS) : [];
    if (alike.length > 0) return alike;
  }

  const names = namesIn(text);
  if (names.length > MOST_NAMES)
    search.remark(`Only the first ${MOST_NAMES} words that may be references were searched for.`);

  const ids: string[] = [];
  for (const name of names.slice(0, MOST_NAMES)) {
    const exact = await idsNamedBy(db, [name]);
    ids.push(...(exact.length > 0 ? exact : await idsByReference(db, [name], MOST_TRANSFERS)));
  }
  return ids;
}

async function idsNamedBy(db: Db, names: readonly string[]): Promise<string[]> {
  const named = unique(names).map((name) => transfersNamedBy(db, name, MOST_TRANSFERS));
  return (await Promise.all(named)).flat().map(({ id }) => id);
}

/** The transfers that one hash, address or id leads to. Those that the journal lacks are added. */
async function follow(
  desk: Desk,
  search: Recorded,
  subject: Subject,
  text: string,
): Promise<string[]> {
  const known = await idsNamedBy(desk.journal.db, [
    subject.value,
    subject.otherwise?.value ?? subject.value,
  ]);

  const found = await discover(search, subject);
  const otherwise = found.length === 0 ? subject.otherwise : undefined;
  if (otherwise) found.push(...(await discover(search, otherwise)));

  const name = `Found from ${abridged(asWritten(otherwise ?? subject, text))}`;
  return [...known, ...(await adopt(desk, search.views, found, name)).ids];
}

/** TON's and Tron's tools write a hash without 0x, so 0x is kept only if the input had it. */
function asWritten({ kind, value }: Subject, text: string): string {
  return kind === 'hash' && !text.toLowerCase().includes(value) ? value.replace(/^0x/, '') : value;
}

function abridged(text: string): string {
  return text.length > 20 ? `${text.slice(0, 10)}…${text.slice(-6)}` : text;
}
