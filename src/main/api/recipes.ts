import { z } from 'zod';
import { removeRecipe, saveRecipe } from '../desk/payouts/actions/recipes.ts';
import { readRecipes } from '../journal/queries/recipes.ts';
import { offline } from './procedure.ts';

const named = z.object({ name: z.string() });

export const recipes = {
  list: offline('read').handler(({ context }) => readRecipes(context.desk.journal.db)),

  /** `actions` is JSON, in any form that a file may give. Only `replace` overwrites a recipe. */
  save: offline('plan')
    .input(named.extend({ actions: z.string(), replace: z.boolean().default(false) }))
    .handler(({ context, input }) => saveRecipe(context.desk, input)),

  remove: offline('plan')
    .input(named)
    .handler(({ context, input }) => removeRecipe(context.desk, input.name)),
};
