import type { Recipe } from '../../../../shared/actions/action.ts';
import { parseActions } from '../../../../shared/actions/read.ts';
import { foldName, parseName } from '../../../../shared/contact.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { orRefuse, quoted } from '../../../../shared/parsed.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { readRecipes } from '../../../journal/queries/recipes.ts';
import type { Desk } from '../../model/desk.ts';

/** Transfers that are planned already keep the actions that they were planned with. */
export function saveRecipe(
  { journal }: Desk,
  given: { name: string; actions: string; replace: boolean },
): Promise<Recipe> {
  const [name, actions] = [orRefuse(parseName(given.name)), orRefuse(parseActions(given.actions))];
  if (actions.length === 0) throw new RefusedError('A recipe needs at least one action.');

  return journal.transact(async ({ db, record }) => {
    const existing = await recipeNamed(db, name);
    if (existing && !given.replace) {
      throw new RefusedError(
        `There is already a recipe ${quoted(existing.name)}. Replace it, or choose another name.`,
      );
    }
    await record([{ kind: 'recipe_saved', recipe: name, actions }]);
    return { name, actions };
  });
}

export function removeRecipe({ journal }: Desk, name: string): Promise<void> {
  return journal.transact(async ({ db, record }) => {
    if (!(await recipeNamed(db, name)))
      throw new RefusedError(`There is no recipe ${quoted(name)}.`);
    await record([{ kind: 'recipe_removed', recipe: name }]);
  });
}

async function recipeNamed(db: Db, name: string): Promise<Recipe | undefined> {
  return (await readRecipes(db)).find((recipe) => foldName(recipe.name) === foldName(name));
}
