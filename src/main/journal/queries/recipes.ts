import type { Recipe } from '../../../shared/actions/action.ts';
import { decode } from '../model/json.ts';
import type { Db } from '../model/tables.ts';

/** By name. */
export async function readRecipes(db: Db): Promise<Recipe[]> {
  const stored = await db.selectFrom('recipes').selectAll().orderBy('folded').execute();
  return stored.map(({ name, actions }) => ({ name, actions: decode(actions) }));
}
