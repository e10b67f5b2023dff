import { startLogin } from '../../src/main/hosts/remote/device-login.ts';
import { principalOfToken } from '../../src/main/team/tokens.ts';
import { button, expectAccessible } from './support/steps.ts';
import { expect, test } from './support/team.ts';

test('a user allows a command line with a fresh passkey, and it acts in their name', async ({
  team,
  signInAs,
  ageSessions,
  faults,
}) => {
  const olga = await signInAs('Olga', 'operator');
  await ageSessions();

  const login = await startLogin(new URL(olga.url()).origin, 'Command line');
  await olga.goto(login.page);
  await expect(olga.getByLabel('Code on the device')).toHaveValue(login.code);
  await expect(olga.getByRole('dialog')).toContainText('Command line on');
  await expectAccessible(olga);

  await button(olga, 'Allow').click();
  await button(olga, 'Use my passkey').click();
  await expect(olga.getByText('Allowed.')).toBeVisible();
  expect(await principalOfToken(team.store.db, await login.token())).toMatchObject({
    name: expect.stringContaining('Olga (token Command line'),
    roles: ['operator'],
  });

  expect(faults.splice(0).filter((fault) => !/status of 400/.test(fault))).toEqual([]);
});
