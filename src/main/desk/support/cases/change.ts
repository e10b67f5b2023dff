import { randomBytes } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import {
  type CaseChange,
  LONGEST_TITLE,
  MOST_IN_A_CASE,
  type NewCase,
  type SupportCase,
} from '../../../../shared/cases.ts';
import { defined, picked } from '../../../../shared/collections.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { counted } from '../../../../shared/words.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { requireCase, unclosedCases } from '../../../journal/queries/cases.ts';
import { requireTransfer } from '../../../journal/queries/transfers.ts';
import type { Desk } from '../../model/desk.ts';
import { readProgress } from './view.ts';

/** Opening the same case again, as a double click does, returns the first. */
export function openCase(desk: Desk, given: NewCase): Promise<SupportCase> {
  return desk.journal.transact(async ({ db, record }) => {
    const transfers = await asSeenNow(db, await idsOf(db, given.transfers));
    const after: SupportCase = {
      id: `c_${randomBytes(5).toString('hex')}`,
      title: given.title ?? (await titleFor(db, transfers)),
      owner: given.owner ?? null,
      state: 'open',
      ticket: given.ticket ?? null,
      openedAt: desk.realNow().toISOString(),
      closedAt: null,
      transfers,
    };

    const same = (await unclosedCases(db)).find((each) => identityOf(each) === identityOf(after));
    if (!same) await record([{ kind: 'case_changed', before: null, after }]);
    return same ?? after;
  });
}

/** It reads under the write lock, so two people who change different fields keep both changes. */
export function changeCase(desk: Desk, change: CaseChange): Promise<SupportCase> {
  return desk.journal.transact(async ({ db, record }) => {
    const before = await requireCase(db, change.id);
    const { state = before.state } = change;

    const removed = await idsOf(db, change.remove ?? []);
    const stranger = removed.find((id) => !before.transfers.some((each) => each.id === id));
    if (stranger) throw new RefusedError(`Transfer ${stranger} is not in case ${before.id}.`);

    const kept = new Map(
      before.transfers.filter(({ id }) => !removed.includes(id)).map((each) => [each.id, each]),
    );
    const current = await asSeenNow(db, [...kept.keys(), ...(await idsOf(db, change.add ?? []))]);
    if (current.length > MOST_IN_A_CASE)
      throw new RefusedError(`A case holds at most ${counted(MOST_IN_A_CASE, 'transfer')}.`);

    const isSeen = change.seen || (state === 'closed' && before.state !== 'closed');
    const after: SupportCase = {
      ...before,
      ...defined(picked(change, 'title', 'owner', 'ticket')),
      state,
      closedAt: state === 'closed' ? (before.closedAt ?? desk.realNow().toISOString()) : null,
      transfers: isSeen ? current : current.map((each) => kept.get(each.id) ?? each),
    };

    if (!isDeepStrictEqual(before, after)) await record([{ kind: 'case_changed', before, after }]);
    return after;
  });
}

async function idsOf(db: Db, names: readonly string[]): Promise<string[]> {
  const ids: string[] = [];
  for (const name of names) ids.push((await requireTransfer(db, name)).id);
  return ids;
}

async function asSeenNow(db: Db, ids: readonly string[]): Promise<SupportCase['transfers']> {
  return [...(await readProgress(db, ids))].map(([id, { now }]) => ({ id, seen: now }));
}

async function titleFor(db: Db, [first, ...rest]: SupportCase['transfers']): Promise<string> {
  if (!first) throw new RefusedError('A case with no transfer needs a title.');

  const name = (await requireTransfer(db, first.id)).row.reference ?? first.id;
  return (rest.length > 0 ? `${name} and ${rest.length} more` : name).slice(0, LONGEST_TITLE);
}

function identityOf({ title, owner, ticket, transfers }: SupportCase): string {
  return JSON.stringify([title, owner, ticket, transfers.map(({ id }) => id).sort()]);
}
