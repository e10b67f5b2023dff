import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import {
  type ConfigEdit,
  editorOf,
  StaleConfigError,
} from '../../src/main/desk/setup/settings/config-store.ts';
import { sharedHome, userWith } from '../support/users.ts';

const [ADA, ALI] = [userWith('ada', 'admin'), userWith('ali', 'admin')];

const bySpeed: ConfigEdit = (file) => Object.assign(file, { routing: { rank: 'speed' } });
const nineDays: ConfigEdit = (file) => Object.assign(file, { repeats: { days: 9 } });

test('of two admins who edit one version, the second is refused until they read again', async () => {
  const { home, configText } = sharedHome();
  const { read, edit } = home.configStore;
  const { version } = await read();

  await edit(ADA, version, bySpeed);
  const saved = configText();
  await expect(edit(ALI, version, nineDays)).rejects.toThrow(StaleConfigError);
  expect(configText()).toBe(saved);

  await edit(ALI, (await read()).version, nineDays);
  expect((await read()).config).toMatchObject({ routing: { rank: 'speed' }, repeats: { days: 9 } });
});

test('an edit of the file by hand makes the version stale too', async () => {
  const { home, configPath, configText } = sharedHome();
  const { version } = await home.configStore.read();
  const byHand = '{"network": "practice", "repeats": {"days": 3}}';
  writeFileSync(configPath, byHand);

  await expect(home.configStore.edit(ADA, version, nineDays)).rejects.toThrow(StaleConfigError);
  expect(configText()).toBe(byHand);
});

test('edits of different settings that are made at once are all kept', async () => {
  const { home, configText } = sharedHome();
  await Promise.all([
    editorOf(home.configStore, ADA)(bySpeed),
    editorOf(home.configStore, ALI)(nineDays),
  ]);

  expect(JSON.parse(configText())).toEqual({
    network: 'practice',
    routing: { rank: 'speed' },
    repeats: { days: 9 },
  });
});

test.each<[string, typeof ADA, ConfigEdit, RegExp]>([
  ['by an operator', userWith('olga', 'operator'), bySpeed, /needs the role admin/],
  [
    'that breaks the schema',
    ADA,
    (file) => Object.assign(file, { network: 'x' }),
    /Nothing was saved/,
  ],
])('an edit %s is refused, and changes nothing', async (_, by, edit, refusal) => {
  const { home, configText } = sharedHome();
  const before = configText();

  await expect(editorOf(home.configStore, by)(edit)).rejects.toThrow(refusal);
  expect(configText()).toBe(before);
});
