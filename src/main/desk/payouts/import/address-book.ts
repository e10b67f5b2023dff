// The address book as Safe's CSV: address, name and chainId.

import { stringify } from 'csv-stringify/sync';
import { chainsOf } from '../../../../shared/config.ts';
import { type Contact, foldName, parseName } from '../../../../shared/contact.ts';
import {
  familyByForm,
  lookAlikeKey,
  parseAnyAddress,
} from '../../../../shared/families/addresses.ts';
import { quoted } from '../../../../shared/parsed.ts';
import { type Findings, type Problem, rowProblem } from '../../../../shared/problem.ts';
import { MOST_ROWS } from '../../../../shared/reading.ts';
import { asCellText } from '../../../../shared/words.ts';
import { readContacts } from '../../../journal/queries/contacts.ts';
import type { Desk } from '../../model/desk.ts';
import { allNamed, indexNames, nameTaken } from '../../payees/contacts.ts';
import { lookAlikeWarning, readKnownAddresses } from '../../payees/known-addresses.ts';
import { splitCsv } from './csv.ts';
import { badFile, tooManyRows } from './sheet.ts';

type Listed = Contact & { line: number };

export type ContactImport = Findings & { added: Contact[] };

/**
 * Safe's names are per chain and ours are not, so each name gets a line for each chain. Safe has
 * only EVM chains, so other names get their own file.
 */
export async function exportContacts({
  config,
  journal,
}: Desk): Promise<{ csv: string; leftOut: number; othersCsv: string; tonCsv: string }> {
  const all = await readContacts(journal.db);
  const { onEvm = [], others = [] } = Object.groupBy(all, ({ address }) =>
    familyByForm(address) === 'evm' ? 'onEvm' : 'others',
  );
  const ids = Object.values(chainsOf(config, 'evm')).map(({ id }) => id);

  const rows = onEvm.flatMap(({ address, name }) =>
    (ids.length > 0 ? ids : [1]).map((id) => [address, asCellText(name), id]),
  );
  return {
    csv: stringify([['address', 'name', 'chainId'], ...rows]),
    leftOut: others.length,
    othersCsv: plainCsv(others),
    tonCsv: plainCsv(others.filter(({ address }) => familyByForm(address) === 'ton')),
  };
}

function plainCsv(contacts: readonly Contact[]): string {
  const rows = contacts.map(({ address, name }) => [address, asCellText(name)]);
  return stringify([['address', 'name'], ...rows]);
}

/** All or nothing. It never renames an entry, since payout files pay by name. */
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

  return desk.journal.transact(async ({ db, record }) => {
    const known = await allNamed(desk.config, db);
    const nameOf = new Map(known.map(({ address, name }) => [address, name]));
    const names = indexNames(known);
    const byEnds = new Map<string, string>();
    const result: ContactImport = { added: [], errors, warnings: [] };

    for (const { line, address, name } of listed) {
      const [has, rival] = [nameOf.get(address), names.rivalOf({ name, address })];
      if (has !== undefined && foldName(has) === foldName(name)) continue;

      if (has !== undefined)
        result.warnings.push(
          rowProblem(
            { line },
            'ignored',
            `${address} is already named ${quoted(has)}, and stays so.`,
            'name',
          ),
        );
      else if (rival) errors.push(rowProblem({ line }, 'bad_value', nameTaken(rival), 'name'));
      else {
        const other = lookAlikeOf(address) ?? byEnds.get(lookAlikeKey(address));
        if (other)
          result.warnings.push(
            rowProblem({ line }, 'look_alike', lookAlikeWarning(address, other), 'address'),
          );

        result.added.push({ address, name });
        nameOf.set(address, name);
        names.add({ name, address });
        byEnds.set(lookAlikeKey(address), `${address} (${name})`);
      }
    }

    if (save && errors.length === 0)
      await record(
        result.added.map(({ address, name }) => ({
          kind: 'contact_saved',
          contact: address,
          name,
        })),
      );
    return result;
  });
}

function readList(text: string): { listed: Listed[]; errors: Problem[] } {
  const {
    lines: [header, ...body],
    errors,
  } = splitCsv(text.replace(/\r\n?/g, '\n'));
  const indexOf = (column: string): number =>
    header?.fields.findIndex((field) => field.toLowerCase() === column) ?? -1;
  const [at, named] = [indexOf('address'), indexOf('name')];
  if (!header || at === -1 || named === -1)
    return {
      listed: [],
      errors: [badFile(1, 'The first line must name the columns address and name.')],
    };
  if (body.length > MOST_ROWS) return { listed: [], errors: tooManyRows().errors };

  const listed = body.flatMap(({ line, fields }) => {
    const address = parseAnyAddress(fields[at] ?? '');
    const name = parseName((fields[named] ?? '').replace(/^'(?=[=+@-])/, ''));

    if (fields.length > header.fields.length)
      errors.push(
        badFile(line, 'This row has more cells than the header. Is there a comma in its name?'),
      );
    else if ('error' in address)
      errors.push(rowProblem({ line }, 'bad_value', address.error, 'address'));
    else if ('error' in name) errors.push(rowProblem({ line }, 'bad_value', name.error, 'name'));
    else return { line, address: address.value, name: name.value };
    return [];
  });
  return { listed, errors };
}
