// What all of a team's servers and commands must agree on.
import type { TeamDb } from './tables.ts';

/** `url` is where people reach the server that started last. */
type Setting = 'url';

export async function readSetting(db: TeamDb, name: Setting): Promise<string | undefined> {
  const settings = db.selectFrom('team_settings').select('value');
  return (await settings.where('name', '=', name).executeTakeFirst())?.value;
}

export async function writeSetting(db: TeamDb, name: Setting, value: string): Promise<void> {
  await db
    .insertInto('team_settings')
    .values({ name, value })
    .onConflict((conflict) => conflict.column('name').doUpdateSet({ value }))
    .execute();
}
