import { unique } from '../../../../shared/collections.ts';
import type { Inquiry, Investigation } from '../../../../shared/investigation.ts';
import { counted } from '../../../../shared/words.ts';
import { idsByReference } from '../../../journal/queries/search.ts';
import { transfersNamedBy } from '../../../journal/queries/transfers.ts';
import type { Desk } from '../../model/desk.ts';
import { refresh } from '../../tracking/refresh.ts';
import { diagnose } from '../diagnose/diagnose.ts';
import { adopt } from './adopt.ts';
import { findDeposits } from './deposits.ts';
import { discover } from './discover.ts';
import { startSearch } from './search.ts';
import { referencesIn, type Subject, subjectOf, whyIncomplete } from './text.ts';

/** More than one transaction can carry. */
const MOST_TRANSFERS = 1_000;

/** Finds every transfer that the text leads to, in the journal or not, and explains each. It signs nothing. */
export async function investigate(desk: Desk, { text, days }: Inquiry): Promise<Investigation> {
  const { db } = desk.journal;
  const subject = subjectOf(text);
  await refresh(desk);

  // A reference may look like anything, so the raw text is tried too.
  const named = await Promise.all(
    unique([text, subject.value, subject.otherwise?.value ?? text]).map((each) =>
      transfersNamedBy(db, each, MOST_TRANSFERS),
    ),
  );
  const exact = named.flat().map(({ id }) => id);
  const known =
    exact.length === 0 && subject.kind === 'words'
      ? await idsByReference(db, referencesIn(subject.value), MOST_TRANSFERS)
      : exact;

  const views = desk.chains.views();
  const search = startSearch(desk, views, days);
  const found = subject.kind === 'words' && known.length > 0 ? [] : await discover(search, subject);
  const otherwise = found.length === 0 ? subject.otherwise : undefined;
  if (otherwise) found.push(...(await discover(search, otherwise)));

  const adopted = await adopt(
    desk,
    views,
    found,
    `Found from ${abridged(asWritten(otherwise ?? subject, text))}`,
  );

  const ids = unique([...known, ...adopted.ids]);
  if (ids.length >= MOST_TRANSFERS)
    search.remark(`Only the latest ${counted(MOST_TRANSFERS, 'transfer')} are shown.`);

  const incomplete = ids.length === 0 && subject.kind === 'words' && whyIncomplete(text);
  if (incomplete) search.remark(incomplete);

  const deposits = await findDeposits(search, subject.value);
  const { looked, ...coverage } = search.coverage();
  return {
    transfers: await diagnose(desk, ids.slice(-MOST_TRANSFERS)),
    looked: ['the journal', ...looked],
    ...coverage,
    ...(incomplete && { incomplete }),
    ...(deposits.length > 0 && { deposits }),
  };
}

/** TON's and Tron's tools write a hash without 0x, so 0x is kept only if the input had it. */
function asWritten({ kind, value }: Subject, text: string): string {
  return kind === 'hash' && !text.toLowerCase().includes(value) ? value.replace(/^0x/, '') : value;
}

function abridged(text: string): string {
  return text.length > 20 ? `${text.slice(0, 10)}…${text.slice(-6)}` : text;
}
