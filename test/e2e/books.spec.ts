import { readFileSync } from 'node:fs';
import { nextDownload } from './support/download.ts';
import { expect, test } from './support/fixtures.ts';
import { ALICE, usdc } from './support/money.ts';
import { button, expectAccessible, goTo, moveClock, pay, progress } from './support/steps.ts';

test('a controller classifies a receipt, prices gas, closes the month and exports it once', async ({
  openDesk,
  practice,
  faults,
}) => {
  const page = await openDesk();
  const file = `recipient,amount,token,chain,reference,category\n${ALICE},900,USDC,arbitrum,INV-7,Rent`;
  await pay(page, 'rent.csv', file);
  await expect(progress(page)).toContainText('1 delivered');
  await practice.mint('base', 'USDC', practice.config.accounts.treasury!.address!, usdc('4321'));
  const { timestamp } = await practice.client('base').getBlock();
  const month = new Date(Number(timestamp) * 1000).toISOString().slice(0, 7);
  await moveClock(page, '+30 days');
  await moveClock(page, '+8 days');

  await goTo(page, 'Books');
  await page.getByLabel('Month', { exact: true }).selectOption(month);
  const statement = page.getByRole('row', { name: /USDC on Base/ });
  await expect(statement).toContainText('4,321.00');
  await expectAccessible(page);
  await statement.getByRole('link').click();
  await expect(page.getByRole('row', { name: /Transfer INV-7/ })).toContainText('−900.00 USDC');
  await expectAccessible(page);

  await button(page, 'Close the month').click();
  await button(page, 'Close it').click();
  await expect(page.getByRole('dialog')).toContainText('1 line to classify');
  expect(faults.splice(0)).toEqual([expect.stringContaining('/rpc/books/close')]);
  await button(page, 'Go back').click();

  await page.getByRole('tab', { name: 'To classify (1)' }).click();
  await button(page, 'Classify').click();
  await page.getByLabel('Category').fill('Sales');
  await expectAccessible(page);
  await button(page, 'Save the category').click();
  await expect(page.getByText('Everything is classified')).toBeVisible();

  await button(page, 'Price ETH').click();
  await page.getByLabel('Dollars for one ETH').fill('3000');
  await button(page, 'Save the price').click();

  await page.getByRole('tab', { name: 'Chart of accounts' }).click();
  await button(page, 'Edit Expenses:Payments:Rent').click();
  await page.getByLabel('Your account').fill('Premises:Rent');
  await button(page, 'Save the account').click();
  await expect(page.getByRole('dialog')).toBeHidden();
  await expectAccessible(page);

  await button(page, 'Close the month').click();
  await button(page, 'Close it').click();
  await expect(page.getByText('Closed', { exact: true })).toBeVisible();

  await button(page, 'Export').click();
  const saved = nextDownload(page);
  await button(page, 'Save the entries').click();
  const text = readFileSync(await (await saved).path(), 'utf8');
  expect(text).toMatch(/Premises:Rent,.*,900\.00,\r/);
  expect(text).toMatch(/Income:Receipts:Sales,.*,,4321\.00\r/);

  await button(page, 'Save the entries').click();
  await expect(page.getByText('There are no new entries')).toBeVisible();
  await expectAccessible(page);
});
