// Changes the lists. Loading a file only ever adds addresses: taking them off is a step of its own.
import { isDeepStrictEqual } from 'node:util';
import { RefusedError } from '../../../../shared/errors.ts';
import {
  doubtAbout,
  type ListEntry,
  type ListFile,
  type ListName,
  type ListState,
  type ListView,
} from '../../../../shared/screening/lists.ts';
import { LIST_TITLES, titleOf } from '../../../../shared/screening/words.ts';
import { DAY_MS } from '../../../../shared/words.ts';
import { withoutNul } from '../../../journal/model/dialect.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { readEntries, readLists } from '../../../journal/queries/screening.ts';
import type { Desk } from '../../model/desk.ts';
import { keyOf } from './screen.ts';

const MISSING_SHOWN = 200;

export async function readListState(db: Db, list: ListName): Promise<ListState | null> {
  return (await readLists(db)).find((each) => each.list === list) ?? null;
}

export async function viewList(
  { journal, config, realNow }: Desk,
  state: ListState,
): Promise<ListView> {
  const entries = state.missing > 0 ? await readEntries(journal.db, state.list) : [];
  return {
    ...state,
    doubt: doubtAbout(state, config.screening.maxAgeDays, realNow()),
    missingAddresses: entries
      .filter(({ isMissing }) => isMissing)
      .slice(0, MISSING_SHOWN)
      .map(({ address, label }) => ({ address, label })),
  };
}

/** A file that is not whole adds what it has and leaves the list unchecked. Then it is refused. */
export async function loadList(desk: Desk, file: ListFile): Promise<ListView> {
  const { list, digest, records, fault } = file;
  const now = desk.realNow();
  const date = file.published ?? now.toISOString().slice(0, 10);
  if (list === 'ofac' && (!file.published || Date.parse(date) > now.getTime() + DAY_MS))
    throw new RefusedError(
      `The file is dated ${date}, which has not come yet. Nothing was loaded.`,
    );

  const given = new Map(
    file.entries.map((entry): [string, ListEntry] => {
      const [address, label] = [withoutNul(entry.address), withoutNul(entry.label)];
      const key = keyOf(address);
      return [key, { key, address, label, isMissing: false }];
    }),
  );

  const state = await desk.journal.transact(async ({ db, record }) => {
    const before = await readListState(db, list);
    if (before?.digest === digest) return before;
    if (!before && !fault && given.size === 0) throw new RefusedError('The file has no addresses.');
    if (list === 'ofac' && before && !before.fault && date < before.date)
      throw new RefusedError(
        `The file is dated ${date}, and the list of ${before.date} is loaded already.`,
      );

    const known = new Map((await readEntries(db, list)).map((entry) => [entry.key, entry]));
    const all = new Map(known);
    if (!fault) for (const [key, entry] of known) all.set(key, { ...entry, isMissing: true });
    for (const [key, entry] of given) all.set(key, entry);

    const entries = [...all.values()];
    const after: ListState = {
      list,
      date,
      digest,
      addresses: entries.length,
      missing: entries.filter(({ isMissing }) => isMissing).length,
      records,
      mostRecords: Math.max(records, before?.mostRecords ?? 0),
      fault,
    };
    const saved = entries.filter((entry) => !isDeepStrictEqual(entry, known.get(entry.key)));
    await record([
      { kind: 'list_changed', act: 'loaded a list', before, after, saved, removed: [] },
    ]);
    return after;
  });

  if (fault)
    throw new RefusedError(
      `The file is not whole: ${fault}. No address was taken off, and reviews read "unchecked" until a whole one is loaded.`,
    );
  return viewList(desk, state);
}

/** `digest` names the file whose losses an admin saw. */
export async function requirePrunable(
  db: Db,
  list: ListName,
  digest: string,
): Promise<{ before: ListState; removed: ListEntry[] }> {
  const before = await readListState(db, list);
  if (before?.digest !== digest)
    throw new RefusedError(`${titleOf(list)} has changed. Look again.`);
  if (before.fault) throw new RefusedError(`Load a whole file of ${LIST_TITLES[list]} first.`);
  if (before.missing === 0 && before.records === before.mostRecords)
    throw new RefusedError(`${titleOf(list)} has lost nothing.`);

  return { before, removed: (await readEntries(db, list)).filter(({ isMissing }) => isMissing) };
}

/** Accepts the newest file as the whole list, and takes off the addresses that it lacks. */
export function pruneList(
  { journal }: Pick<Desk, 'journal'>,
  list: ListName,
  digest: string,
): Promise<ListState> {
  return journal.transact(async ({ db, record }) => {
    const { before, removed } = await requirePrunable(db, list, digest);
    const addresses = before.addresses - removed.length;
    const after = { ...before, addresses, missing: 0, mostRecords: before.records };
    await record([
      { kind: 'list_changed', act: 'took addresses off a list', before, after, saved: [], removed },
    ]);
    return after;
  });
}
