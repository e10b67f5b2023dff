// Screens addresses against the journal's lists. It makes no network call, so it can run under the
// write lock.
import { unique } from '../../../../shared/collections.ts';
import type { Draft } from '../../../../shared/draft.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { base58Bytes } from '../../../../shared/families/base58.ts';
import { looksLikeTonAddress, parseTonAddress } from '../../../../shared/families/ton-address.ts';
import { quoted } from '../../../../shared/parsed.ts';
import { type Problem, rowProblem } from '../../../../shared/problem.ts';
import {
  doubtAbout,
  type ListEntry,
  type ListName,
  type ListState,
  type Screening,
} from '../../../../shared/screening/lists.ts';
import { LIST_TITLES, titleOf } from '../../../../shared/screening/words.ts';
import { type Plan, payeesOf } from '../../../../shared/transfer.ts';
import type { ChainViews } from '../../../chains/views.ts';
import type { JournalEvent } from '../../../journal/model/events.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { readEntries, readLists } from '../../../journal/queries/screening.ts';
import type { Desk } from '../../model/desk.ts';
import { type Found, type OtherAddresses, readOtherAddresses } from '../../model/recipients.ts';

export type Screener = Pick<Desk, 'config' | 'memory' | 'realNow'>;

/** The lists as they are now. `screening` is what they say of an address that is not on them. */
export type Lists = {
  screening: Screening;
  entries: ReadonlyMap<string, ListEntry & { list: ListName }>;
};

const ADDRESS_DIGITS = 40;

/**
 * One key for all the forms of an address. A Tron address has that of its 20 bytes, since one private
 * key holds those on Tron and on every EVM chain. Other base58 keeps its case.
 */
export function keyOf(address: string): string {
  if (/^(0x|41)?[\da-f]{40}$/i.test(address)) return address.slice(-ADDRESS_DIGITS).toLowerCase();

  const onTron = address.length === 34 && address.startsWith('T') && base58Bytes(address, 25);
  if (onTron) return Buffer.from(onTron.subarray(1, 21)).toString('hex');

  const onTon = looksLikeTonAddress(address) && parseTonAddress(address);
  return onTon && 'value' in onTon ? onTon.value.address : address;
}

export async function openLists({ config, memory, realNow }: Screener, db: Db): Promise<Lists> {
  const states = await readLists(db);
  const reason = states.some(({ list }) => list === 'ofac')
    ? (states
        .map((each) => doubtAbout(each, config.screening.maxAgeDays, realNow()))
        .find(Boolean) ?? null)
    : `${titleOf('ofac')} is not loaded.`;
  const lists = states.map(({ list, date, digest }) => ({ list, date, digest }));

  return {
    screening: { state: reason ? 'unchecked' : 'clear', reason, lists },
    entries: await entriesOf(memory, db, states),
  };
}

async function entriesOf(
  memory: Desk['memory'],
  db: Db,
  states: readonly ListState[],
): Promise<Lists['entries']> {
  const version = JSON.stringify(states);
  if (memory.listed?.version === version) return memory.listed.entries;

  const entries = new Map<string, ListEntry & { list: ListName }>();
  for (const { list } of states.toReversed())
    for (const entry of await readEntries(db, list)) entries.set(entry.key, { ...entry, list });

  // Outside a transaction, another process may have changed a list between the two reads.
  if (JSON.stringify(await readLists(db)) === version) memory.listed = { version, entries };
  return entries;
}

/** Null if it is on no list. `others` are addresses that stand for the same holder. */
export function whyListed(
  { entries }: Lists,
  address: string,
  others: readonly string[] = [],
): string | null {
  if (entries.size === 0) return null;

  for (const each of [address, ...others]) {
    const entry = entries.get(keyOf(each));
    if (!entry) continue;

    const form =
      entry.address.toLowerCase() === address.toLowerCase() ? '' : ` as ${entry.address}`;
    const label = entry.label && `, for ${quoted(entry.label)}`;
    const gone = entry.isMissing ? ' The newest list lacks it, so an admin can take it off.' : '';
    return `${address} is on ${LIST_TITLES[entry.list]}${form}${label}.${gone}`;
  }
  return null;
}

/** Everybody whom a plan may pay. A contract may pay anybody whom its arguments name, even packed. */
export function beneficiariesOf({ entries }: Lists, plan: Plan): string[] {
  const { script, riders } = plan;
  if (!script && !riders?.call) return payeesOf(plan);

  const named = [
    ...(script?.steps ?? []).flatMap(({ target, data }) => [target, data]),
    riders?.call?.arguments ?? '',
  ].flatMap((data) => {
    const digits = data.toLowerCase();
    const found: string[] = [];
    for (let at = 2; entries.size > 0 && at + ADDRESS_DIGITS <= digits.length; at += 2) {
      const key = digits.slice(at, at + ADDRESS_DIGITS);
      if (entries.has(key)) found.push(`0x${key}`);
    }
    return found;
  });
  const payees = payeesOf(plan);
  return [
    ...payees,
    ...unique(named).filter((each) => !payees.some((payee) => keyOf(payee) === keyOf(each))),
  ];
}

export function listedAmong(
  lists: Lists,
  drafts: readonly Draft[],
  others?: OtherAddresses,
): Problem[] {
  if (lists.entries.size === 0) return [];

  return drafts.flatMap(({ row, plan }) =>
    beneficiariesOf(lists, plan).flatMap((address) => {
      const message = whyListed(lists, address, others?.get(address));
      const column = address === plan.recipient ? 'recipient' : 'actions';
      return message ? rowProblem(row, 'listed_recipient', message, column) : [];
    }),
  );
}

/** Asks the chains only if there is a list to compare with. */
export async function otherAddressesToScreen(
  desk: Desk,
  views: ChainViews,
  drafts: readonly Draft[],
): Promise<OtherAddresses> {
  return (await readLists(desk.journal.db)).length > 0
    ? readOtherAddresses(views, drafts)
    : new Map();
}

/** Adds what the tokens' own freeze lists said. */
export function withFreezes(screening: Screening, found: readonly Found[]): Screening {
  if (found.some(({ finding }) => finding.kind === 'frozen'))
    return { ...screening, state: 'listed' };

  const silent = found.find(({ finding }) => finding.kind === 'unchecked');
  if (!silent || screening.state !== 'clear') return screening;
  const reason = `${silent.symbol} on ${silent.chain} did not say which addresses are frozen.`;
  return { ...screening, state: 'unchecked', reason };
}

/** Why a plan must not be helped on its way, if it pays somebody who is listed. */
export function whyPlanListed(lists: Lists, plan: Plan): string | null {
  return (
    beneficiariesOf(lists, plan)
      .map((each) => whyListed(lists, each))
      .find(Boolean) ?? null
  );
}

export function refuseIfListed(lists: Lists, addresses: readonly string[]): void {
  const reason = addresses.map((each) => whyListed(lists, each)).find(Boolean);
  if (reason) throw new RefusedError(reason);
}

/** Records the lists that a decision about a batch or a transfer relied on, if there were any. */
export function screenedEvents(subject: string, screening: Screening): JournalEvent[] {
  return screening.lists.length > 0 ? [{ kind: 'beneficiaries_screened', subject, screening }] : [];
}
