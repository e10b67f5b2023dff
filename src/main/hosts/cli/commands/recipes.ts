import type { Command } from 'commander';
import { counted } from '../../../../shared/words.ts';
import type { Invocation, Run } from '../invocation.ts';
import { readFile } from '../read-file.ts';
import { DONE, type ExitStatus } from '../terminal.ts';
import { table } from '../text.ts';

export function addRecipes(program: Command, run: Run): void {
  const recipes = program
    .command('recipes')
    .description('saved lists of actions, which a file can name');
  recipes
    .command('list', { isDefault: true })
    .description('list them')
    .action(() => run(listRecipes));
  recipes
    .command('save <name> <file>')
    .description("save a JSON list of actions, or a call list in Swapper's or Omni's form")
    .option('--replace', 'overwrite a recipe of that name')
    .action((name, file, options) => run((it) => saveRecipe(it, name, file, options)));
  recipes
    .command('remove <name>')
    .description('remove one')
    .action((name) => run((it) => removeRecipe(it, name)));
}

async function listRecipes({ api, terminal }: Invocation): Promise<ExitStatus> {
  const recipes = await api.recipes.list();
  const rows = recipes.map(({ name, actions }) => [
    name,
    actions.map((action) => action.do).join(', '),
  ]);

  terminal.result({ recipes }, () =>
    rows.length > 0 ? table([['NAME', 'ACTIONS'], ...rows]) : ['No recipes.'],
  );
  return DONE;
}

async function saveRecipe(
  { api, terminal }: Invocation,
  name: string,
  path: string,
  { replace }: { replace?: boolean },
): Promise<ExitStatus> {
  const recipe = await api.recipes.save({ name, actions: readFile(path).text, replace });

  terminal.result(recipe, () => [
    `Saved ${recipe.name}, with ${counted(recipe.actions.length, 'action')}.`,
  ]);
  return DONE;
}

async function removeRecipe(invocation: Invocation, name: string): Promise<ExitStatus> {
  await invocation.api.recipes.remove({ name });
  return listRecipes(invocation);
}
