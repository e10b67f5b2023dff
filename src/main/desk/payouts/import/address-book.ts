// The address book as a CSV file: Safe's, of address, name and chainId, or our own, which has all of a payee.

import { stringify } from 'csv-stringify/sync';
import { must } from '../../../../shared/collections.ts';
import { chainsOf } from '../../../../shared/config.ts';
import { type Contact, foldName, parseName } from '../../../../shared/contact.ts';
import {
  familyByForm,
  lookAlikeKey,
  parseAnyAddress,
} from '../../../../shared/families/addresses.ts';
import { asParsed, quoted } from '../../../../shared/parsed.ts';
import type { Destination, Payee } from '../../../../shared/payee.ts';
import { type Findings, type Problem, rowProblem } from '../../../../shared/problem.ts';
import { MOST_ROWS } from '../../../../shared/reading.ts';
import { asCellText } from '../../../../shared/words.ts';
import { readPayees } from '../../../journal/queries/contacts.ts';
import { openLists, whyListed } from '../../controls/screening/screen.ts';
import { catalogOf } from '../../model/catalog.ts';
import type { Desk } from '../../model/desk.ts';
import { lookAlikeWarning, readKnownAddresses } from '../../payees/known-addresses.ts';
import { accountsAsPayees, indexNames, nameTaken } from '../../payees/names.ts';
import { accountOf, changeOf, newPayeeIds, payeeFrom } from '../../payees/save.ts';
import { splitCsv } from './csv.ts';
import { badFile, tooManyRows } from './sheet.ts';

const COLUMNS = ['name', 'category', 'chain', 'address', 'token', 'comment'] as const;

type Listed = Destination & { line: number; name: string; category: string | null };

export type ContactImport = Findings & { added: Contact[] };

type Exported = {
  csv: string;
  leftOut: number;
  othersCsv: string;
  tonCsv: string;
  payeesCsv: string;
};

/** Safe's names are per chain, and it has only EVM chains, so other names get their own file. */
export async function exportContacts({ config, journal }: Desk): Promise<Exported> {
  const all = (await readPayees(journal.db)).flatMap(({ name, category, addresses }) =>
    addresses.map((entry) => ({ name, category, ...entry })),
  );
  const { onEvm = [], others = [] } = Object.groupBy(all, ({ address }) =>
    familyByForm(address) === 'evm' ? 'onEvm' : 'others',
  );
  const chains = Object.entries(chainsOf(config, 'evm'));

  const rows = onEvm.flatMap(({ address, name, chain }) => {
    const ids = chains.flatMap(([each, { id }]) => ((chain ?? each) === each ? id : []));
    return (chains.length > 0 ? ids : [1]).map((id) => [address, asCellText(name), id]);
  });
  const whole = all.map((entry) => COLUMNS.map((column) => asCellText(entry[column] ?? '')));
  return {
    csv: stringify([['address', 'name', 'chainId'], ...rows]),
    leftOut: others.length,
    othersCsv: plainCsv(others),
    tonCsv: plainCsv(others.filter(({ address }) => familyByForm(address) === 'ton')),
    payeesCsv: stringify([COLUMNS, ...whole]),
  };
}

function plainCsv(contacts: readonly Contact[]): string {
  const rows = contacts.map(({ address, name }) => [address, asCellText(name)]);
  return stringify([['address', 'name'], ...rows]);
}

/** All or nothing. It never changes a payee who is in the book, since payout files pay by name. */
export async function importContacts(
  desk: Desk,
  text: string,
  save: boolean,
): Promise<ContactImport> {
  const { listed, errors } = readList(text);
  const { lookAlikeOf } = await readKnownAddresses(
    desk,
    listed.map(({ address }) => address),
  );
  const catalog = catalogOf(desk.config);

  return desk.journal.transact(async ({ db, record }) => {
    const known = [...accountsAsPayees(desk.config), ...(await readPayees(db))];
    const nameOf = new Map(
      known.flatMap(({ name, addresses }) => addresses.map((each) => [accountOf(each), name])),
    );
    const names = indexNames(known);
    const lists = await openLists(desk, db);
    const byEnds = new Map<string, Listed>();
    const newIdOf = await newPayeeIds(db);
    const added = new Map<string, Payee>();
    const warnings: Problem[] = [];

    for (const each of listed) {
      const { line, name, category, ...entry } = each;
      const { address } = entry;
      const has = nameOf.get(accountOf(entry));
      const begun = added.get(foldName(name));
      if (has !== undefined && foldName(has) !== foldName(name)) {
        const message = `${address} is already named ${quoted(has)}, and stays so.`;
        warnings.push(rowProblem({ line }, 'ignored', message, 'name'));
        continue;
      }
      // Safe repeats a name for each chain.
      if (has !== undefined && (!begun || entry.chain === null)) continue;

      const hit = whyListed(lists, address);
      if (hit) {
        errors.push(rowProblem({ line }, 'listed_recipient', hit, 'address'));
        continue;
      }

      const id = begun?.id ?? newIdOf(name);
      const rival =
        names.rivalOf({ id, name, addresses: [entry] }) ?? (isSecondAddress(begun, entry) && begun);
      const addresses = [...(begun?.addresses ?? []), entry];
      const payee = rival
        ? { error: nameTaken(rival) }
        : asParsed(() =>
            payeeFrom(
              desk,
              catalog,
              id,
              { name, category: begun?.category ?? category, addresses },
              null,
            ),
          );
      if ('error' in payee) {
        errors.push(rowProblem({ line }, 'bad_value', payee.error, rival ? 'name' : 'address'));
        continue;
      }

      const sibling = byEnds.get(lookAlikeKey(address));
      const other =
        lookAlikeOf(address) ??
        (sibling && sibling.address !== address && `${sibling.address} (${sibling.name})`);
      if (other)
        warnings.push(
          rowProblem({ line }, 'look_alike', lookAlikeWarning(address, other), 'address'),
        );

      added.set(foldName(name), payee.value);
      nameOf.set(accountOf(entry), name);
      names.add(payee.value);
      byEnds.set(lookAlikeKey(address), each);
    }

    const payees = [...added.values()];
    if (save && errors.length === 0)
      await record(payees.map((payee) => changeOf('added a payee', null, payee)));
    return {
      added: payees.map(({ name, addresses }) => ({ address: must(addresses[0]).address, name })),
      errors,
      warnings,
    };
  });
}

/** With no chains to tell them apart, two addresses of one family under one name are two people. */
function isSecondAddress(payee: Payee | undefined, { address, chain }: Destination): boolean {
  const family = familyByForm(address);
  return (
    chain === null &&
    Boolean(payee?.addresses.some((each) => familyByForm(each.address) === family))
  );
}

function readList(text: string): { listed: Listed[]; errors: Problem[] } {
  const {
    lines: [header, ...body],
    errors,
  } = splitCsv(text.replace(/\r\n?/g, '\n'));
  const headers = header?.fields.map((field) => field.toLowerCase()) ?? [];
  if (!headers.includes('address') || !headers.includes('name'))
    return {
      listed: [],
      errors: [badFile(1, 'The first line must name the columns address and name.')],
    };
  if (body.length > MOST_ROWS) return { listed: [], errors: tooManyRows().errors };

  const listed = body.flatMap(({ line, fields }) => {
    const cell = (column: (typeof COLUMNS)[number]): string | null =>
      fields[headers.indexOf(column)]?.replace(/^'(?=[=+@-])/, '') || null;
    const [address, name] = [parseAnyAddress(cell('address') ?? ''), parseName(cell('name') ?? '')];
    const rest = {
      category: cell('category'),
      chain: cell('chain'),
      token: cell('token'),
      comment: cell('comment'),
    };

    if (fields.length > headers.length)
      errors.push(
        badFile(line, 'This row has more cells than the header. Is there a comma in its name?'),
      );
    else if ('error' in address)
      errors.push(rowProblem({ line }, 'bad_value', address.error, 'address'));
    else if ('error' in name) errors.push(rowProblem({ line }, 'bad_value', name.error, 'name'));
    else return { line, address: address.value, name: name.value, ...rest };
    return [];
  });
  return { listed, errors };
}
