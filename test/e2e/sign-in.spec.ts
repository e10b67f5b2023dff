import type { Page } from '@playwright/test';
import { removeUser, setRoles } from '../../src/main/team/users.ts';
import { codeOf, PASSWORD } from '../support/sign-in.ts';
import { button, expectAccessible, goTo } from './support/steps.ts';
import { expect, test } from './support/team.ts';

const you = (page: Page) => page.getByRole('region', { name: 'You', exact: true });
const link = (page: Page, name: string) => page.getByRole('navigation').getByRole('link', { name });

/** Has the next change of theme refused, as a call that needs a fresh proof is. */
async function demandStepUp(page: Page): Promise<void> {
  const json = {
    defined: false,
    code: 'REFUSED',
    status: 400,
    message: '',
    data: { stepUp: true },
  };
  const refuse = { status: 400, json: { json } };
  await page.route('**/rpc/preferences/set', (route) => route.fulfill(refuse), { times: 1 });
  await page.getByText('Dark', { exact: true }).click();
}

test('people sign in with a passkey or with a password and a code, and see what their roles allow', async ({
  team,
  invite,
  signInAs,
  ageSessions,
  faults,
}) => {
  const { db } = team.store;
  const sessions = db.selectFrom('auth_sessions').select(['id', 'verifiedAt']);
  const olga = await signInAs('Olga', 'operator');

  await test.step('a passkey signs in again, and makes the same session fresh', async () => {
    await button(olga, 'Sign out').click();
    await expect(button(olga, 'Sign in with a passkey')).toBeVisible();
    await expectAccessible(olga);
    await button(olga, 'Sign in with a passkey').click();
    await expect(you(olga)).toContainText('operator');

    const { id } = await sessions.executeTakeFirstOrThrow();
    await ageSessions();
    await demandStepUp(olga);
    const repeated = olga.waitForResponse((each) => each.url().endsWith('/set') && each.ok());
    await button(olga, 'Use my passkey').click();
    await repeated;
    expect(await sessions.execute()).toEqual([{ id, verifiedAt: expect.any(String) }]);
  });

  const sam = await invite('Sam', 'support');
  await test.step('a password is set up with a code, and the next code makes it fresh', async () => {
    await button(sam, 'Use a password and an authenticator app').click();
    const key = (await button(sam, /^[A-Z2-7]{32}$/).textContent())!;
    await sam.getByLabel('Password').fill(PASSWORD);
    await sam.getByLabel('The same again').fill(PASSWORD);
    await expectAccessible(sam);
    await sam.getByRole('textbox', { name: 'Code' }).fill(codeOf(key));
    await button(sam, 'Set up and sign in').click();

    await expect(you(sam)).toContainText('Sam');
    await expect(sam.locator('html'), "Olga's theme is her own").toHaveAttribute(
      'data-mantine-color-scheme',
      'light',
    );
    await demandStepUp(sam);
    await sam.getByRole('textbox', { name: 'Code' }).fill(codeOf(key, 1));
    await button(sam, 'Confirm').click();
    await expect(sam.getByRole('dialog')).toBeHidden();
  });

  await test.step('support can investigate and cannot pay, until given the role', async () => {
    await expect(link(sam, 'Investigate')).toBeVisible();
    await expect(link(sam, 'Compose')).toBeHidden();
    await goTo(sam, 'Settings');
    await expect(button(sam, /^Add/).first()).toBeDisabled();

    await setRoles(team.store, 'Sam', ['support', 'operator']);
    await expect(link(sam, 'Compose')).toBeVisible();
  });

  await test.step("a removed user's open page ends by itself", async () => {
    await removeUser(team.store, 'Sam');
    await expect(sam.getByText('Your session has ended')).toBeVisible();
    await expect(sam.getByRole('navigation')).toBeHidden();
  });

  expect(faults.splice(0).filter((fault) => !/status of 40[01]/.test(fault))).toEqual([]);
});
