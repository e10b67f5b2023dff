import { readFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { button, confirm, expectAccessible, goTo, row } from './support/steps.ts';
import { expect, test } from './support/team.ts';

const openTab = (page: Page, name: string | RegExp) => page.getByRole('tab', { name }).click();

test('one admin tightens a policy, a second lets it be loosened, and the trail shows both', async ({
  signInAs,
  faults,
}) => {
  const ada = await signInAs('Ada', 'admin');
  const bob = await signInAs('Bob', 'viewer');
  const dialog = ada.getByRole('dialog');
  await goTo(ada, 'Settings');

  async function limit(perDay: string): Promise<void> {
    await openTab(ada, 'Accounts');
    await button(ada.getByRole('article', { name: 'treasury' }), 'Edit the policy').click();
    await dialog.getByRole('switch', { name: 'Limit what it spends' }).check();
    await dialog.getByLabel('In 24 hours').fill(perDay);
    await button(dialog, 'Save the policy').click();
  }

  await test.step('alone, she invites a user and restores a backup', async () => {
    await openTab(ada, 'Users');
    await button(ada, 'Invite a user').click();
    await dialog.getByLabel('Name').fill('Vera');
    await button(dialog, 'Create the invitation').click();
    await expect(button(ada, /#\/invitation\//)).toBeVisible();
    await button(ada, 'I have copied it').click();
    await expect(row(ada, 'Vera')).toContainText('Invited');
    await expectAccessible(ada);

    await openTab(ada, 'Home');
    await button(ada, 'Back up now').click();
    await button(ada, /^Restore /).click();
    await button(dialog, 'Replace the journal').click();
    await expect(ada.getByText('The journal is restored')).toBeVisible();
    await expect(dialog).toBeHidden();
  });

  await test.step('she makes Bob an admin', async () => {
    await openTab(ada, 'Users');
    await button(ada, 'Roles of Bob').click();
    await dialog.getByRole('checkbox', { name: 'admin' }).check();
    await button(dialog, 'Save the roles').click();
    await expect(row(ada, 'Bob')).toContainText('viewer, admin');
  });

  await test.step('a tighter limit holds at once, and a looser one waits for Bob', async () => {
    await limit('1000');
    await expect(ada.getByText(/Spends at most 1,000.00 \w+ in 24 hours/)).toBeVisible();
    await limit('5000');
    await expect(dialog).toContainText('It waits for a second admin');
    await expect(dialog.getByText(/"treasury" on spending limits/)).toBeInViewport({ ratio: 1 });
    await expect(dialog.getByText('Close', { exact: true })).toBeInViewport({ ratio: 1 });
    await expectAccessible(ada);
    await ada.keyboard.press('Escape');

    await bob
      .getByRole('navigation')
      .getByRole('link', { name: /^Settings\s*1$/ })
      .click();
    await openTab(bob, 'Waiting (1)');
    await expect(bob.getByRole('article')).toContainText('1000 → 5000');
    await expectAccessible(bob);
    await button(bob, 'Approve').click();
    await expect(ada.getByText(/Spends at most 5,000.00/)).toBeVisible();
  });

  await test.step('a token is removed, and the trail is filtered and exported', async () => {
    await openTab(ada, 'Chains');
    await ada.getByRole('link', { name: 'Ethereum' }).click();
    await confirm(ada, 'Remove DAI', 'Remove the token');
    await expect(button(ada, 'Remove DAI')).toBeHidden();

    await openTab(ada, 'Audit');
    await expect(row(ada, 'approved a change')).toContainText('Bob');
    await expectAccessible(ada);
    await ada.getByLabel('Kind').selectOption('Policy');
    await expect(row(ada, 'approved a change')).toBeHidden();
    await expect(row(ada, '1000 → 5000')).toContainText('Ada');

    const saving = ada.waitForEvent('download');
    await button(ada, 'Export as CSV').click();
    expect(readFileSync(await (await saving).path(), 'utf8')).toMatch(
      /,Ada,policy,.*,1000,5000\r\n/,
    );
  });

  // A browser logs each refusal by its HTTP status.
  expect(faults.splice(0).filter((fault) => !/status of 40[01]/.test(fault))).toEqual([]);
});
