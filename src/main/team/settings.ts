// What all of a team's servers and commands must agree on.
import { must } from '../../shared/collections.ts';
import { newSecret } from './secret.ts';
import type { TeamDb } from './tables.ts';

/** `url` is where people reach the server that started last. */
type Setting = 'url' | 'secret';

export async function readSetting(db: TeamDb, name: Setting): Promise<string | undefined> {
  const settings = db.selectFrom('team_settings').select('value');
  return (await settings.where('name', '=', name).executeTakeFirst())?.value;
}

/** Signs cookies and encrypts TOTP keys. Of two servers that start at once, the first one's is kept. */
export async function sharedSecret(db: TeamDb): Promise<string> {
  await db
    .insertInto('team_settings')
    .values({ name: 'secret', value: newSecret('').secret })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  return must(await readSetting(db, 'secret'));
}

export async function writeSetting(db: TeamDb, name: Setting, value: string): Promise<void> {
  await db
    .insertInto('team_settings')
    .values({ name, value })
    .onConflict((conflict) => conflict.column('name').doUpdateSet({ value }))
    .execute();
}
