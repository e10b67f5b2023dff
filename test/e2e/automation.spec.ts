import { expect, test } from './support/fixtures.ts';
import { ALICE, usdc, usdcOf } from './support/money.ts';
import { button, expectAccessible, goTo, moveClock, pay, progress } from './support/steps.ts';

test('a finished batch becomes a schedule that sends by itself, and a float shows its band', async ({
  openDesk,
  practice,
}) => {
  const page = await openDesk();
  await pay(page, 'rent.csv', `recipient,amount,token,chain\n${ALICE},900,USDC,base`);
  await expect(progress(page)).toContainText('1 delivered');

  await button(page, 'Repeat').click();
  await page.getByRole('menuitem', { name: 'On a schedule' }).click();
  // The one run in the next 30 days is due half a day before they end.
  const due = new Date(Date.now() + 29.5 * 86_400_000);
  const cron = `0 ${due.getUTCHours()} ${due.getUTCDate()} ${due.getUTCMonth() + 1} *`;
  await page.getByLabel('Repeats').selectOption('custom');
  await page.getByLabel('Cron expression').fill(cron);
  await page.getByLabel('Time zone').selectOption('UTC');
  await expectAccessible(page);
  await button(page, 'Save the schedule').click();

  await button(page, 'Let it send by itself').click();
  await expect(page.getByRole('dialog')).toContainText('900.00 USDC on Base');
  await page.getByLabel('Cap, in USD').fill('1000');
  await page.getByLabel('Last day').fill(`${due.getUTCFullYear() + 1}-12-31`);
  await expectAccessible(page);
  await button(page, 'Approve the authority').click();
  await expect(page.getByRole('dialog')).toBeHidden();

  await moveClock(page, '+30 days');
  await expect(page.getByText('It has used 900.00 of 1,000.00 USD')).toBeVisible();
  await expect.poll(() => usdcOf(practice, 'base', ALICE)).toBe(usdc('1800'));

  await button(page, 'Add a float').click();
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('Chain').selectOption('arbitrum');
  await dialog.getByLabel('Token').selectOption('USDC');
  const held =
    (await practice.balance('arbitrum', 'USDC', practice.config.accounts.treasury!.address!)) /
    usdc('1');
  await dialog.getByLabel('Floor').fill(`${held + 100n}`);
  await dialog.getByLabel('Target').fill(`${held + 500n}`);
  await button(page, 'Save the float').click();
  await expect(page.getByRole('link', { name: /^Top-up of/ })).toBeVisible();
  await expect(page.getByText('500.00 is drafted')).toBeVisible();
  await expectAccessible(page);

  await goTo(page, 'Overview');
  await expect(page.getByRole('region', { name: 'Floats' })).toContainText('Below the floor');
  await expectAccessible(page);
});
