import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseEther } from 'viem';
import { expect, test } from './support/fixtures.ts';
import { ALICE, usdc, usdcOf } from './support/money.ts';
import { button, expectAccessible, fact, goTo, progress, sendButton } from './support/steps.ts';

const PASSPHRASE = 'a long enough passphrase';

test('a new keystore account is funded, given gas and pays, through the screens alone', async ({
  openDesk,
  practice,
}) => {
  const page = await openDesk();
  const dialog = page.getByRole('dialog');
  const amount = page.getByLabel('Amount they receive');

  async function compose(account: string, recipient: string, whole: string): Promise<void> {
    await goTo(page, 'Compose');
    await page.getByLabel('Account', { exact: true }).selectOption(account);
    await expect(page.getByLabel('Token', { exact: true })).toHaveValue('USDC');
    await page.getByRole('combobox', { name: 'Recipient' }).fill(recipient);
    await amount.fill(whole);
  }

  async function send(): Promise<void> {
    await expect(fact(page, 'Simulation')).toHaveText('Passed');
    await button(page, 'Add and review').click();
    await expect(sendButton(page)).toBeEnabled();
    await sendButton(page).click();
  }

  await goTo(page, 'Settings');
  await button(page, 'Add an account').click();
  await page.getByRole('menuitem', { name: 'Keystore' }).click();
  await dialog.getByLabel('Name', { exact: true }).fill('payroll');
  for (const label of ['Passphrase', 'Passphrase again'])
    await dialog.getByLabel(label, { exact: true }).fill(PASSPHRASE);
  await page.keyboard.press('Enter');
  await expect(dialog).toBeHidden();

  await compose('treasury', 'payroll', '500');
  await send();
  await expect(progress(page)).toContainText('1 delivered');

  await goTo(page, 'Overview');
  await expect(page.getByText('payroll has too little ETH to send on Base.')).toBeVisible();
  await expectAccessible(page);
  await page.getByRole('link', { name: 'Send ETH from treasury to payroll on Base' }).click();

  await expect(fact(page, 'Simulation')).toHaveText('Passed');
  await expectAccessible(page);
  const gas = parseEther(await amount.inputValue());
  await send();
  await expect(progress(page)).toContainText('1 delivered');

  const { accounts } = JSON.parse(readFileSync(join(practice.home, 'config.json'), 'utf8'));
  const { address } = accounts.payroll;
  expect(await practice.client('base').getBalance({ address })).toBe(gas);
  await goTo(page, 'Overview');
  await expect(page.getByText('Gas is running low')).toBeHidden();
  await expect(fact(page, 'Delivered in 30 days · 2 transfers')).toHaveText(/^500.00 USDC.*ETH$/);

  const before = await usdcOf(practice, 'base', ALICE);
  await compose('payroll', ALICE, '200');
  await send();
  await button(page, 'Unlock payroll').click();
  await dialog.getByLabel('Passphrase').fill(PASSPHRASE);
  await button(dialog, 'Unlock').click();
  await expect(progress(page)).toContainText('1 delivered');

  expect(await usdcOf(practice, 'base', ALICE)).toBe(before + usdc('200'));
  expect(await usdcOf(practice, 'base', address)).toBe(usdc('300'));
});
