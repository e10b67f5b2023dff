import { unique } from '../../../../shared/collections.ts';
import type { Config } from '../../../../shared/config.ts';
import { foldName, isEnsName } from '../../../../shared/contact.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { readPayees } from '../../../journal/queries/contacts.ts';
import { readRecipes } from '../../../journal/queries/recipes.ts';
import { catalogOf } from '../../model/catalog.ts';
import { accountsAsPayees, indexNames } from '../../payees/names.ts';
import type { Named } from './recipient.ts';
import type { Vocabulary } from './row.ts';

export async function vocabularyOf(config: Config, db: Db): Promise<Vocabulary> {
  const payees = await readPayees(db);
  const owners = new Map<string, Named[]>();
  for (const payee of payees) {
    for (const address of unique(payee.addresses.map((each) => each.address)))
      owners.set(address, [...(owners.get(address) ?? []), payee]);
  }

  // An edit of config.json, or an earlier release, may have let in names that are refused today.
  const named = [...accountsAsPayees(config), ...payees];
  const { rivalOf } = indexNames(named);
  const names = new Map(
    named.map((each) => [foldName(each.name), rivalOf(each) || isEnsName(each.name) ? null : each]),
  );

  const { timeZone } = config;
  return { catalog: catalogOf(config), recipes: await readRecipes(db), names, owners, timeZone };
}
