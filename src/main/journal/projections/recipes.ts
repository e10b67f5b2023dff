import { foldName } from '../../../shared/contact.ts';
import type { RecipeEvent } from '../model/events.ts';
import { encode } from '../model/json.ts';
import type { Db } from '../model/tables.ts';

export async function deriveRecipe(db: Db, event: RecipeEvent): Promise<void> {
  const [name, folded] = [event.recipe, foldName(event.recipe)];
  await db.deleteFrom('recipes').where('folded', '=', folded).execute();

  if (event.kind === 'recipe_saved') {
    await db
      .insertInto('recipes')
      .values({ folded, name, actions: encode(event.actions) })
      .execute();
  }
}
