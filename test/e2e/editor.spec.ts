import { readFileSync } from 'node:fs';
import type { Locator } from '@playwright/test';
import { BLOCKED_RECIPIENT } from '../../src/shared/practice-network.ts';
import { workbook } from '../support/workbook.ts';
import { nextDownload } from './support/download.ts';
import { expect, test } from './support/fixtures.ts';
import { ALICE, BOB, TREASURY, usdc, usdcOf } from './support/money.ts';
import {
  button,
  csv,
  drop,
  dropFile,
  expectAccessible,
  fact,
  goTo,
  progress,
  row,
  sendButton,
  simulate,
} from './support/steps.ts';

function paste(target: Locator, text: string): Promise<void> {
  return target.evaluate((element, pasted) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', pasted);
    element.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }));
  }, text);
}

test('each bad row is shown at its line, and is fixed in place', async ({ openDesk, practice }) => {
  const page = await openDesk();
  await page.emulateMedia({ colorScheme: 'dark' });
  await dropFile(page, 'typos.csv', csv(`${ALICE},1e3,USDC,base,A,`, `${BOB},20,USDC,bsae,B,`));

  const problems = page.getByRole('list', { name: 'Problems' }).getByRole('button');
  await expect(problems).toHaveText([/line 2, amount.*exponent/, /line 3, chain.*bsae/]);
  await expect(button(page, 'Simulate')).toBeDisabled();
  await expectAccessible(page);

  await problems.last().click();
  await page.keyboard.insertText(`${BOB},20,USDC,base,B,`);
  await expect(problems).toHaveCount(1);
  await problems.first().click();
  await page.keyboard.insertText(`${ALICE},1000,USDC,base,A,`);

  await simulate(page);
  await expect(fact(page, 'Simulation')).toHaveText('Passed');
  await expectAccessible(page);
  await sendButton(page).click();

  await expect(progress(page)).toContainText('2 delivered');
  expect(await usdcOf(practice, 'base', ALICE)).toBe(usdc('1000'));
  expect(await usdcOf(practice, 'base', BOB)).toBe(usdc('20'));
});

test('a blocked recipient is caught before anything is signed, and the rest can be paid without it', async ({
  openDesk,
  practice,
}) => {
  const page = await openDesk();
  const rows = [`${ALICE},10,USDC,arbitrum,GOOD,`, `${BLOCKED_RECIPIENT},20,USDC,arbitrum,BAD,`];
  await dropFile(page, 'blocked.csv', csv(...rows));
  await simulate(page);

  await expect(page.getByRole('alert')).toContainText(/Line 3: .*(block|blacklist)/i);
  await expect(row(page, 'BAD')).toContainText('Would fail');
  await expect(sendButton(page)).toBeDisabled();
  await expectAccessible(page);
  expect(await practice.client('base').getTransactionCount({ address: TREASURY })).toBe(0);

  await button(page, 'Edit the file').click();
  await button(page, /^Error on line 3/).click();
  await page.keyboard.press('Backspace');
  await expect(button(page, /^Error on line/)).toBeHidden();

  await simulate(page);
  await button(page, 'Send 10.00 USDC in 1 transfer').click();
  await expect(progress(page)).toContainText('1 delivered');
  expect(await usdcOf(practice, 'arbitrum', ALICE)).toBe(usdc('10'));
});

test('pasted rows and their options outlast a restart, and are never replaced unasked', async ({
  openDesk,
}) => {
  const text = csv(`${ALICE},10,USDC,arbitrum,A,`, `${BOB},not yet known`);
  const before = await openDesk();
  await goTo(before, 'Batches');

  await paste(before.getByText('Drop a payout file here'), 'correct horse, battery 9');
  await expect(before.getByText('does not look like payout rows')).toBeVisible();
  await paste(before.getByText('Drop a payout file here'), text);
  await before.getByLabel('Name').fill('April contractors');
  await before.getByLabel('Pay from').selectOption('Ethereum');
  await expect(before.getByText('Draft saved')).toBeVisible();

  const after = await openDesk();
  await goTo(after, 'Batches');
  await expect(after.getByText('You have a draft: April contractors')).toBeVisible();

  await after.keyboard.press('Control+K');
  await paste(after.getByRole('dialog').getByRole('combobox'), ALICE);
  await after.keyboard.press('Escape');
  await expect(after.getByRole('dialog')).toBeHidden();

  await goTo(after, 'Transfers');
  await drop(after, 'other.csv', csv(`${BOB},1,USDC,base,,`));
  await expect(after.getByRole('dialog')).toContainText('“April contractors” will be lost');
  await button(after, 'Keep the draft').click();

  await goTo(after, 'Batches');
  await after.getByRole('link', { name: 'Continue the draft' }).click();
  await expect(after.getByLabel('Payout rows')).toHaveValue(text);
  await expect(after.getByLabel('Pay from')).toHaveValue('ethereum');
});

test('a file that is not text is refused, with what to do instead', async ({
  openDesk,
  faults,
}) => {
  const page = await openDesk();
  await goTo(page, 'Batches');

  const chooser = page.waitForEvent('filechooser');
  await button(page, 'Choose a file').click();
  const buffer = Buffer.from([0x50, 0x4b, 0x03, 0x04, 0x00, 0xff]);
  await (await chooser).setFiles({ name: 'payouts.csv', mimeType: 'text/csv', buffer });

  await expect(page.getByRole('alert')).toContainText('Save it as .xlsx again, or as "CSV UTF-8"');
  await expect(page.getByRole('alert')).toContainText('moved no money');
  await expect.poll(() => faults).toEqual([expect.stringContaining('status of 400')]);
  faults.pop();
});

test('a workbook with foreign columns is mapped once, and pays a name from an imported address book', async ({
  openDesk,
  practice,
}) => {
  const page = await openDesk();
  const choose = async (label: string, name: string, bytes: Uint8Array) => {
    const chooser = page.waitForEvent('filechooser');
    await button(page, label).click();
    await (await chooser).setFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(bytes) });
  };
  const month = (amount: string) =>
    workbook({
      Lohn: [
        ['Konto', 'Betrag', 'Stand'],
        ['Hosting EU', amount, 'offen'],
        [BOB, { n: '20' }, 'bezahlt'],
      ],
      Notizen: [['Nichts']],
    });

  const openMonth = async (name: string, amount: string) => {
    await choose('Choose a file', name, month(amount));
    await page.getByLabel('Sheet').selectOption('Lohn');
    await expect(page.getByRole('dialog')).toContainText('Konto,Betrag');
    await button(page, 'Open it').click();
    await button(page, 'Say what the columns are').click();
  };

  await goTo(page, 'Payees');
  const book = `address,name,chainId\n${ALICE},Hosting EU,1\n0x${'7'.repeat(40)},\xc8\xe2\xe0\xed,1`;
  await choose('Import', 'book.csv', Buffer.from(book, 'latin1'));
  await page.getByLabel('Encoding').selectOption('windows-1251');
  await expect(page.getByRole('dialog')).toContainText('Иван');
  await expectAccessible(page);
  await button(page, 'Open it').click();
  await button(page, 'Add 2 payees').click();
  await expect(row(page, 'Иван')).toBeVisible();

  await goTo(page, 'Batches');
  const template = nextDownload(page);
  await button(page, 'Save a template').click();
  expect(readFileSync(await (await template).path(), 'utf8')).toMatch(/^recipient,amount,token/);

  await openMonth('march.xlsx', '1.500');
  await page.getByLabel('Read Konto as').selectOption('recipient');
  await page.getByLabel('Read Betrag as').selectOption('amount');
  await page.getByLabel('Token of every row').selectOption('USDC');
  await page.getByLabel('Chain of every row').selectOption('Base');
  await expect(page.getByLabel('Read Stand as')).toHaveValue('');
  await page.getByLabel('Read Stand as').selectOption('ignore');
  await expect(page.getByRole('table', { name: 'Preview' })).toContainText('20.00');
  await expectAccessible(page);
  await button(page, 'Read it this way').click();
  await button(page, 'Like 1.250,75').click();

  await simulate(page);
  await sendButton(page).click();
  await expect(progress(page)).toContainText('2 delivered');
  expect(await usdcOf(practice, 'base', ALICE)).toBe(usdc('1500'));

  await goTo(page, 'Batches');
  await openMonth('april.xlsx', '7');
  await expect(page.getByLabel('Read Betrag as')).toHaveValue('amount');
  await page.getByLabel('Token of every row').selectOption('USDC');
  await page.getByLabel('Chain of every row').selectOption('Base');
  await button(page, 'Read it this way').click();

  // Last month's answer about "Stand" does not hold for this month's cells.
  const problem = button(page, /^Error on line 3, Stand/);
  await expect(problem).toContainText('may have been paid already');
  await expect(problem).not.toContainText('--');
  await button(page, 'Ignore the column').click();
  await expect(button(page, 'Simulate 2 transfers')).toBeEnabled();
});
