import { foldName } from '../../../shared/contact.ts';
import type { RecipeEvent } from '../model/events.ts';
import { encode } from '../model/json.ts';
import type { Db } from '../model/tables.ts';
import { projections } from './projection.ts';

export const recipeProjections = projections<RecipeEvent>(({ recipe }) => recipe, {
  async recipe_saved(db, { recipe: name, actions }) {
    await remove(db, name);
    await db
      .insertInto('recipes')
      .values({ folded: foldName(name), name, actions: encode(actions) })
      .execute();
  },

  recipe_removed: (db, { recipe }) => remove(db, recipe),
});

async function remove(db: Db, name: string): Promise<void> {
  await db.deleteFrom('recipes').where('folded', '=', foldName(name)).execute();
}
