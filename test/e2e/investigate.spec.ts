import { readFileSync } from 'node:fs';
import { encodeFunctionData, erc20Abi } from 'viem';
import { UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import { composeIntents, publishIntents } from '../support/practice-intents.ts';
import { nextDownload } from './support/download.ts';
import { expect, test } from './support/fixtures.ts';
import { ALICE, BOB, OPENING_BALANCE, TREASURY, usdc, usdcOf } from './support/money.ts';
import {
  button,
  csv,
  dropFile,
  expectAccessible,
  goTo,
  moveClock,
  progress,
  row,
  sendButton,
  simulate,
} from './support/steps.ts';

test('support goes from a pasted hash to a finished refund and a saved case file', async ({
  openDesk,
  practice,
}) => {
  const terms = [
    { recipient: ALICE, amount: usdc('40') },
    { recipient: UNSERVED_RECIPIENT, amount: usdc('2500'), reward: usdc('2501.25') },
  ];
  await publishIntents(practice, await composeIntents(practice, terms));
  const [{ transactionHash } = {}] = await practice
    .client('base')
    .getLogs({ address: practice.config.chains.base!.batchPublisher, fromBlock: 0n });

  const page = await openDesk();
  const diagnosis = page.getByRole('region', { name: 'Diagnosis' });
  const paste = async (text: string) => {
    await page.getByLabel('What to investigate').fill(text);
    await page.keyboard.press('Enter');
  };

  await goTo(page, 'Investigate');
  await paste(`0x${'12'.repeat(32)}`);
  await expect(page.getByText('Looked in the journal')).toContainText('arbitrum');

  await paste(`https://basescan.example/tx/${transactionHash}`);
  await expect(row(page, '40.00 USDC')).toBeVisible();
  await row(page, '2,500.00 USDC').getByRole('link').click();
  await expect(page.getByRole('region', { name: 'Where the money is' })).toContainText(
    '2,501.25 USDC is in the vault',
  );

  await moveClock(page, '+8 days');
  await expect(diagnosis).toContainText('Not delivered, and refundable now');
  await expectAccessible(page);

  await button(diagnosis, 'Simulate the refund').click();
  await button(page, /^Refund 2,501.25 USDC/).click();
  await button(page, 'Done').click();
  await expect(page.getByRole('region', { name: 'Reply to the customer' })).toContainText(
    'was refunded',
  );
  expect(await usdcOf(practice, 'base', TREASURY)).toBe(OPENING_BALANCE - usdc('40'));

  const saving = nextDownload(page);
  await button(page, 'Save the case file').click();
  const download = await saving;
  expect(download.suggestedFilename()).toMatch(/^case-t_[\da-f]+\.html$/);

  const saved = readFileSync(await download.path(), 'utf8');
  for (const text of ['2,500.00 USDC', transactionHash!, 'was refunded', 'Never delivered'])
    expect(saved).toContain(text);
  await expect(page.getByText('Ended:')).toHaveCount(0);

  await button(page, 'Verify a case file').click();
  const dialog = page.getByRole('dialog');
  for (const [text, outcome] of [
    [saved, 'case.html passes the check'],
    [saved.replace('2,500.00', '9,500.00'), 'case.html fails the check'],
  ] as const) {
    const file = { name: 'case.html', mimeType: 'text/html', buffer: Buffer.from(text) };
    await dialog.locator('input[type=file]').setInputFiles(file);
    await expect(dialog).toContainText(outcome);
  }
});

test('a new journal recovers its history, pays only the rest of a file, and exports both', async ({
  faults,
  openDesk,
  practice,
}) => {
  const data = encodeFunctionData({
    abi: erc20Abi,
    functionName: 'transfer',
    args: [BOB, usdc('7')],
  });
  await practice.sendAs('base', 'treasury', { to: practice.token('base', 'USDC'), data });

  const page = await openDesk();
  await dropFile(page, 'restored.csv', csv(`${ALICE},15,USDC,base,A,`, `${BOB},7,USDC,base,B,`));
  await simulate(page);
  await button(page, 'Recover the history').click();
  // The first alert stays beside this one until every chain has been read.
  await expect(page.getByRole('alert')).toHaveText([/1 transfer of it had been paid already/]);

  await button(page, 'Simulate again').click();
  await sendButton(page).click();
  // The row that was found counts as paid too.
  await expect(progress(page)).toContainText('2 delivered');
  expect(await usdcOf(practice, 'base', TREASURY)).toBe(OPENING_BALANCE - usdc('22'));

  await goTo(page, 'Transfers');
  test.skip(!page.url().startsWith('http:'), 'Only a browser reaches the desk over HTTP.');
  await page.route('**/rpc/books/export', (route) => route.abort(), { times: 1 });
  await button(page, 'Export the books').click();
  await expect(page.getByRole('dialog')).toContainText('It was not saved');
  expect(faults.splice(0)).toEqual([expect.stringContaining('ERR_FAILED')]);

  const saving = nextDownload(page);
  await button(page, 'Try again').click();
  const books = readFileSync(await (await saving).path(), 'utf8');
  expect(books).toContain(`${ALICE},base,USDC,15.00`);
  expect(books).toContain(`${BOB},base,USDC,7.00`);
});
