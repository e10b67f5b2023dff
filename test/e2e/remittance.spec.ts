import { readFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { nextDownload } from './support/download.ts';
import { expect, test } from './support/fixtures.ts';
import { ALICE, BOB } from './support/money.ts';
import { button, expectAccessible, goTo, pay, progress } from './support/steps.ts';

async function savedBy(page: Page, name: string): Promise<string> {
  const saving = nextDownload(page);
  await button(page, name).click();
  return readFileSync(await (await saving).path(), 'utf8');
}

test("one payee's transfers are filtered, exported, and written up for them", async ({
  openDesk,
}) => {
  const page = await openDesk();
  const rows = [
    'name,recipient,amount,token,chain,reference,memo',
    `Alice,${ALICE},1500.25,USDC,base,INV-1041,always late`,
    `Alice,${ALICE},320,USDC,base,INV-1042,`,
    `Bob,${BOB},7,USDC,base,INV-2001,`,
  ];
  await pay(page, 'march.csv', rows.join('\n'));
  await expect(progress(page)).toContainText('3 delivered');

  await goTo(page, 'Payees');
  const book = Buffer.from(`name,address\nAlice,${ALICE}`);
  await page
    .locator('main input[type=file]')
    .setInputFiles({ name: 'book.csv', mimeType: 'text/csv', buffer: book });
  await button(page, 'Add 1 payee').click();

  await goTo(page, 'Transfers');
  const tally = page.getByRole('main').getByRole('status');
  await page.getByLabel('To day').fill('2020-01-01');
  await expect(tally).toHaveText('0 matches');
  await page.getByLabel('To day').fill('2099-01-01');
  await page.getByLabel('Account', { exact: true }).selectOption({ index: 1 });
  await page.getByLabel('Payee', { exact: true }).selectOption('Alice');
  await expect(tally).toHaveText('2 matches');
  await expectAccessible(page);
  expect((await savedBy(page, 'Export these')).match(/INV-\d+/g)).toEqual(['INV-1041', 'INV-1042']);

  await goTo(page, 'Payees');
  await page.getByRole('link', { name: 'Alice' }).click();
  await button(page, 'Remittance advice').click();
  await page.getByLabel('To', { exact: true }).fill('2099-01-01');
  const advice = await savedBy(page, 'Save the page');
  expect(advice).toContain('1,820.25 USDC');
  expect(advice).not.toMatch(/always late|INV-2001/);
});
