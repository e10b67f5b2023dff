import type { Config } from '../../../../shared/config.ts';
import { foldName, isEnsName } from '../../../../shared/contact.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { readRecipes } from '../../../journal/queries/recipes.ts';
import { catalogOf } from '../../model/catalog.ts';
import { allNamed, indexNames } from '../../payees/contacts.ts';
import type { Names } from './recipient.ts';
import type { Vocabulary } from './row.ts';

export async function vocabularyOf(config: Config, db: Db): Promise<Vocabulary> {
  return {
    catalog: catalogOf(config),
    recipes: await readRecipes(db),
    names: await namesOf(config, db),
  };
}

/** An edit of config.json, or an earlier release, may have let in names that are refused today. */
export async function namesOf(config: Config, db: Db): Promise<Names> {
  const named = await allNamed(config, db);
  const { rivalOf } = indexNames(named);

  return new Map(
    named.map((entry) => [
      foldName(entry.name),
      rivalOf(entry) || isEnsName(entry.name) ? null : entry.address,
    ]),
  );
}
