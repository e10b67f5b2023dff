// What a row leaves to its payee's entry in the address book.
import { foldName } from '../../../../shared/contact.ts';
import { FAMILIES } from '../../../../shared/families/registry.ts';
import { addressOnChain } from '../../../../shared/payee.ts';
import type { Reading } from '../../../../shared/reading.ts';
import type { Row } from '../../../../shared/transfer.ts';
import { type Catalog, familyOf, pickChain } from '../../model/catalog.ts';
import type { Named, Names } from './recipient.ts';
import { type Entry, trimmed } from './sheet.ts';

export type Book = {
  catalog: Catalog;
  names: Names;
  /** The payees who have each address. */
  owners?: ReadonlyMap<string, readonly Named[]>;
};

type Implied = NonNullable<Row['implied']>;

/** Fills in only what no cell, header or option gives, and only where the recipient is given by name. */
export function withPayee(
  { cells, stated = [] }: Entry,
  { catalog, names }: Book,
  supplied: Reading,
): { cells: Entry['cells']; implied: Implied } {
  const [filled, implied] = [{ ...cells }, [] as Implied];
  function imply(column: Implied[number], text: string | null | undefined): void {
    if (!text) return;
    filled[column] = text;
    implied.push(column);
  }
  const given = (column: 'chain' | 'token'): string | undefined =>
    filled[column] || (stated.find((each) => each.column === column)?.text ?? supplied[column]);

  if (!cells.recipient && names.has(foldName(cells.name ?? ''))) imply('recipient', cells.name);
  const payee = names.get(foldName(trimmed(filled.recipient ?? '')));
  if (!payee) return { cells: filled, implied };

  if (!given('chain')) imply('chain', payee.addresses.find(({ chain }) => chain)?.chain);
  const picked = pickChain(given('chain') ?? '', catalog);
  const listing = 'value' in picked && catalog[picked.value];
  if (!listing) return { cells: filled, implied };

  const family = familyOf(listing);
  const entry = addressOnChain(payee.addresses, picked.value, family);
  if (!given('token')) imply('token', entry?.token);
  if (!cells.comment && FAMILIES[family].carriesComment) imply('comment', entry?.comment);
  return { cells: filled, implied };
}

/** The payee that a row's names say, or else the only one who has its address and memo. */
export function payeeOf(
  { names, owners }: Book,
  { recipient, named, name, riders }: Pick<Row, 'recipient' | 'named' | 'name' | 'riders'>,
): Named | undefined {
  const byName = names.get(foldName(name ?? '')) ?? names.get(foldName(named ?? ''));
  if (byName) return byName;

  const [only, other] = (owners?.get(recipient) ?? []).filter(({ addresses }) =>
    addresses.some(
      ({ address, comment }) =>
        address === recipient && (comment ?? riders?.comment) === riders?.comment,
    ),
  );
  return other ? undefined : only;
}
