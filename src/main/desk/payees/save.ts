// Adds, edits and removes payees.

import { randomBytes } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { grouped, must } from '../../../shared/collections.ts';
import { foldName } from '../../../shared/contact.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { familyByForm } from '../../../shared/families/addresses.ts';
import { FAMILIES } from '../../../shared/families/registry.ts';
import { parseComment } from '../../../shared/label.ts';
import { orRefuse, quoted } from '../../../shared/parsed.ts';
import {
  type Act,
  type AddressChecks,
  type Destination,
  type Payee,
  type PayeeAddress,
  type PayeeDetails,
  versionOf,
} from '../../../shared/payee.ts';
import type { PayeeEvent } from '../../journal/model/events.ts';
import type { Db } from '../../journal/model/tables.ts';
import { readPayee, readPayees } from '../../journal/queries/contacts.ts';
import { readLog } from '../../journal/queries/log.ts';
import { openLists, refuseIfListed } from '../controls/screening/screen.ts';
import { type Catalog, catalogOf, familyOf, pickChain, pickToken } from '../model/catalog.ts';
import type { Desk } from '../model/desk.ts';
import { accountsAsPayees, indexNames, nameTaken } from './names.ts';

export function actOf({ principal, now }: Desk): Act {
  return { user: principal.id, by: principal.name, at: now().toISOString() };
}

export function changeOf(act: string, before: Payee | null, after: Payee | null): PayeeEvent {
  return { kind: 'payee_changed', payee: must(after ?? before).id, act, before, after };
}

export async function requirePayee(db: Db, id: string): Promise<Payee> {
  const payee = await readPayee(db, id);
  if (!payee)
    throw new RefusedError(`No payee has the id ${quoted(id)}. It may have been removed.`);
  return payee;
}

/**
 * Gives a function that chooses a new payee's id. A name that was removed gets its id back, and so its
 * history: a new address for it then shows as a change.
 */
export async function newPayeeIds(db: Db): Promise<(name: string, wanted?: string) => string> {
  const taken = new Set((await readPayees(db)).map(({ id }) => id));
  const removed = new Map(
    (await readLog(db, { kind: 'payee_changed' })).flatMap(({ event: { before, after } }) =>
      before && !after ? [[foldName(before.name), before.id] as const] : [],
    ),
  );

  return (name, wanted) => {
    const free = [removed.get(foldName(name)), wanted].find((id) => id && !taken.has(id));
    const id = free ?? `y_${randomBytes(7).toString('hex')}`;
    taken.add(id);
    return id;
  };
}

/** `edited` is the payee as its editor read it, so that an edit undoes nobody else's. Gives its id. */
export function savePayee(
  desk: Desk,
  details: PayeeDetails,
  edited?: { id: string; version: string },
): Promise<string> {
  return desk.journal.transact(async ({ db, record }) => {
    const before = edited ? await requirePayee(db, edited.id) : null;
    if (before && versionOf(before) !== edited?.version)
      throw new RefusedError(
        `${quoted(before.name)} was changed meanwhile. Close this, and look again.`,
      );

    const id = before?.id ?? (await newPayeeIds(db))(details.name);
    const after = await checked(desk, db, id, details, before);
    if (!isDeepStrictEqual(before, after))
      await record([changeOf(before ? 'changed a payee' : 'added a payee', before, after)]);
    return after.id;
  });
}

export function removePayee({ journal }: Desk, id: string): Promise<void> {
  return journal.transact(async ({ db, record }) =>
    record([changeOf('removed a payee', await requirePayee(db, id), null)]),
  );
}

/** Renames the payee who has an address, or adds one who takes it on every chain. */
export function nameAddress(desk: Desk, address: string, name: string): Promise<void> {
  return desk.journal.transact(async ({ db, record }) => {
    const [before = null, other] = await ownersOf(db, address);
    if (other)
      throw new RefusedError(`Several payees share ${address}. Rename one on their own page.`);

    const addresses = [{ address, chain: null, comment: null, token: null }];
    const id = before?.id ?? (await newPayeeIds(db))(name, address);
    const after = await checked(
      desk,
      db,
      id,
      { category: null, addresses, ...before, name },
      before,
    );
    await record([changeOf('named an address', before, after)]);
  });
}

/** Takes an address from whoever has it. A payee with no other goes too. */
export function removeAddress({ journal }: Desk, address: string): Promise<void> {
  return journal.transact(async ({ db, record }) => {
    const changes = (await ownersOf(db, address)).map((payee) =>
      changeOf(
        'removed a name',
        payee,
        without(payee, (each) => each.address === address),
      ),
    );
    await record(changes);
  });
}

export function without(payee: Payee, isDropped: (entry: PayeeAddress) => boolean): Payee | null {
  const addresses = payee.addresses.filter((each) => !isDropped(each));
  return addresses.length > 0 ? { ...payee, addresses } : null;
}

async function ownersOf(db: Db, address: string): Promise<Payee[]> {
  return (await readPayees(db)).filter(({ addresses }) =>
    addresses.some((each) => each.address === address),
  );
}

async function checked(
  desk: Desk,
  db: Db,
  id: string,
  details: PayeeDetails,
  before: Payee | null,
): Promise<Payee> {
  const others = (await readPayees(db)).filter((each) => each.id !== id);
  const payee = payeeFrom(desk, catalogOf(desk.config), id, details, before);

  const isNew = (address: string): boolean =>
    !before?.addresses.some((each) => each.address === address);
  refuseIfListed(
    await openLists(desk, db),
    payee.addresses.map(({ address }) => address).filter(isNew),
  );

  const rival = indexNames([...accountsAsPayees(desk.config), ...others]).rivalOf(payee);
  if (rival) throw new RefusedError(nameTaken(rival));

  const owners = new Map(
    others.flatMap((other) => other.addresses.map((each) => [accountOf(each), other.name])),
  );
  for (const entry of payee.addresses) {
    const owner = owners.get(accountOf(entry));
    if (owner)
      throw new RefusedError(`${entry.address} is already an address of ${quoted(owner)}.`);
  }
  return payee;
}

/** Two payees may share an exchange's address, each with a memo of their own. */
export function accountOf({ address, comment }: Destination): string {
  return `${address} ${comment ?? ''}`;
}

/** Refuses what no payment could use. An address keeps its checks only while nothing that they vouch for changes. */
export function payeeFrom(
  desk: Desk,
  catalog: Catalog,
  id: string,
  { name, category, addresses }: PayeeDetails,
  before: Payee | null,
): Payee {
  // A file pays by name, so giving a checked address another name would point that name at it.
  const kept = before && foldName(before.name) === foldName(name) ? before.addresses : [];
  const places = new Set<string>();

  const entries = addresses.map(({ address, chain, comment, token }): PayeeAddress => {
    const given = { address, chain, comment, token };
    // One that is left as it was stays, even if its chain or token has been removed since.
    const isOld = before?.addresses.some(
      (each) =>
        accountOf(each) === accountOf(given) && each.chain === chain && each.token === token,
    );
    const entry = isOld ? given : usable(catalog, given);

    const place = entry.chain ?? FAMILIES[must(familyByForm(address))].title;
    if (places.has(place))
      throw new RefusedError(`There are two addresses for ${place}. Keep one.`);
    places.add(place);

    const same = kept.filter((each) => accountOf(each) === accountOf(entry));
    const earlier =
      same.find((each) => each.chain === entry.chain) ?? same.find((each) => each.chain === null);
    return { ...(earlier ?? asNew(desk, address, before)), ...entry };
  });
  return { id, name, category, addresses: entries };
}

/** Whoever brought an address in must not become its second person because another edits the payee. */
function asNew(desk: Desk, address: string, before: Payee | null): AddressChecks {
  const acts = (before?.addresses ?? []).flatMap(
    ({ added, addedBefore = [], confirmed, ...each }) =>
      each.address === address && added && !confirmed ? [...addedBefore, added] : [],
  );
  const addedBefore = grouped(acts, ({ user, by }) => user + by).map(([first]) => first);
  return { added: actOf(desk), ...(addedBefore.length > 0 && { addedBefore }) };
}

function usable(catalog: Catalog, entry: Destination): Destination {
  const { address, comment } = entry;
  const family = must(familyByForm(address));
  const chain = entry.chain === null ? null : orRefuse(pickChain(entry.chain, catalog));
  const needed = chain === null ? family : familyOf(must(catalog[chain]));

  if (needed !== family)
    throw new RefusedError(
      `${address} is ${FAMILIES[family].addressName}, and ${chain} needs ${FAMILIES[needed].addressHint}.`,
    );
  if (comment !== null && !FAMILIES[family].carriesComment)
    throw new RefusedError(`Only TON and Solana send a memo, so ${address} can have none.`);
  if (comment !== null) orRefuse(parseComment(comment));

  const token = entry.token === null ? null : orRefuse(pickToken(entry.token, chain, catalog));
  return { address, chain, comment, token };
}
