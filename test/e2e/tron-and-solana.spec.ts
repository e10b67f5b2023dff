import { readFileSync } from 'node:fs';
import type { Locator, Page } from '@playwright/test';
import { hasLitesvm, NO_SOLANA } from '../../src/main/practice/solana/package.ts';
import { connectSolana, type PracticeSolana } from '../support/practice-solana.ts';
import { connectTron, type PracticeTron } from '../support/practice-tron.ts';
import { field, fill } from './support/cards.ts';
import { nextDownload } from './support/download.ts';
import { expect, test } from './support/fixtures.ts';
import {
  button,
  dropFile,
  expectAccessible,
  fact,
  goTo,
  row,
  sendButton,
  simulate,
} from './support/steps.ts';

test.skip(!hasLitesvm(), NO_SOLANA);
test.use({ protocols: ['eco', 'tron', 'solana'] });

const HEADER = 'recipient,amount,token,chain,from_chain,reference';

type Chains = { tron: PracticeTron; solana: PracticeSolana };

test('an operator pays on Tron and Solana, and finds out why a transfer failed on each', async ({
  openDesk,
  practice,
}) => {
  const chains = { tron: connectTron(practice), solana: connectSolana(practice) };
  const page = await openDesk();

  await test.step('balances and settings', () => lookAround(page, chains));
  await test.step('addresses that cannot be paid', () => reviewUnpayable(page, chains));
  await test.step('a file to both', () => payFile(page, chains));
  await test.step('a memo for an exchange', () => payExchange(page, chains));
  await test.step('case files', () => verifyCases(page, chains));
  await test.step('two failures', () => investigateFailures(page, chains));
});

async function lookAround(page: Page, { solana }: Chains): Promise<void> {
  const balances = page.getByRole('region', { name: 'Balances' }).getByRole('listitem');
  await expect(balances.filter({ hasText: /^Tron/ })).toContainText(/[\d,.]+ TRX.*\d USDT/);
  await expect(balances.filter({ hasText: /^Solana/ })).toContainText(/[\d,.]+ SOL.*\d USDC/);

  await goTo(page, 'Settings');
  await page.getByRole('tab', { name: 'Chains' }).click();
  await page.getByRole('link', { name: 'Tron Healthy' }).click();
  await expect(field(page, 'Fee limit cap')).toHaveValue('150');
  await saveExplorer(page, 'https://tron.example');

  await page.getByRole('link', { name: 'Solana Healthy' }).click();
  await expect(row(page, 'USDC')).toContainText(solana.usdc);
  await saveExplorer(page, 'https://solana.example/?cluster=devnet');
  await expectAccessible(page);
}

async function saveExplorer(page: Page, url: string): Promise<void> {
  await field(page, 'Explorer').fill(url);
  await button(page, 'Save').click();
  await expect(page.getByRole('status').filter({ hasText: 'Saved' })).toBeVisible();
}

async function reviewUnpayable(page: Page, { tron, solana }: Chains): Promise<void> {
  const listed = tron.newAddress();
  await tron.block(listed);
  await review(
    page,
    `${listed},5,USDT,tron,tron,BAD-1`,
    `${solana.usdc},5,USDC,solana,solana,BAD-2`,
  );

  await expect(row(page, 'BAD-1')).toContainText('Frozen');
  await expect(row(page, 'BAD-2')).toContainText('Unpayable');
  await expect(sendButton(page)).toBeDisabled();
}

async function payFile(page: Page, { tron, solana }: Chains): Promise<void> {
  const [supplier, agency] = [tron.newAddress(), solana.newAddress()];
  await review(
    page,
    `${supplier},4200.5,USDT,TRC20,tron,TRON-1`,
    `${agency},310,USDC,SPL,solana,SOL-1`,
  );

  const leaving = page.getByRole('table', { name: 'What leaves' });
  await expect(row(leaving, 'Energy')).toContainText(/\d TRX/);
  await expect(row(leaving, 'Bandwidth')).toContainText(/\d TRX/);
  await expect(row(leaving, 'Rent of 1 new token account')).toContainText(/\d SOL/);
  await expect(row(page, 'SOL-1')).toContainText(agency);
  await expectAccessible(page);

  // Nothing on chain shows that the new Solana address is not a typo.
  await expect(sendButton(page)).toBeDisabled();
  await page.getByLabel('I have checked 1 risky transfer').check();
  await sendButton(page).click();

  const links = {
    'TRON-1': /^https:\/\/tron\.example\/#\/transaction\/[\da-f]{64}$/,
    'SOL-1': /^https:\/\/solana\.example\/tx\/\w{86,88}\?cluster=devnet$/,
  };
  for (const [reference, link] of Object.entries(links)) {
    await expect(row(page, reference)).toContainText('Delivered');
    await page.getByRole('link', { name: reference }).click();
    await expect(explorerLink(page)).toHaveAttribute('href', link);
    await page.keyboard.press('Escape');
  }
  expect(await tron.balance(supplier)).toBe(4_200_500_000n);
  expect(await solana.balance(agency)).toBe(310_000_000n);
}

async function payExchange(page: Page, { solana }: Chains): Promise<void> {
  const exchange = solana.newAddress();
  await solana.mint(exchange, 1n);

  await goTo(page, 'Compose');
  await field(page, 'Pay from').selectOption('Tron');
  await expect(field(page, 'Comment')).toBeHidden();
  await fill(page, { Recipient: exchange, 'Amount they receive': '40', Reference: 'DEP-1' });
  await expect(page.getByText(/is a Solana address, and tron needs/)).toBeVisible();

  await field(page, 'Pay from').selectOption('Solana');
  await fill(page, { Comment: 'customer 7731' });
  const preview = page.getByRole('region', { name: 'Preview' });
  await expect(fact(preview, 'Comment')).toHaveText('customer 7731');
  await expect(fact(preview, 'Network fees, at most')).toContainText(/\d SOL/);
  await expectAccessible(page);

  await button(page, 'Add and review').click();
  await sendButton(page).click();
  await expect(row(page, 'DEP-1')).toContainText('Delivered');

  const [paid] = await solana.rpc.getSignaturesForAddress(solana.tokenAccountOf(exchange)).send();
  expect(paid!.memo).toContain('customer 7731');
  expect(await solana.balance(exchange)).toBe(40_000_001n);
}

async function verifyCases(page: Page, { tron, solana }: Chains): Promise<void> {
  await Promise.all([tron.finalize(), solana.finalize()]);
  const dialog = page.getByRole('dialog');

  for (const [reference, offline, open] of [
    ['TRON-1', 'passes the check', 'but no log'],
    ['SOL-1', 'needs a node to confirm it', 'no proof of inclusion'],
  ] as const) {
    await goTo(page, 'Investigate');
    await page.getByLabel('What to investigate').fill(reference);
    await page.keyboard.press('Enter');
    await expect(
      page
        .getByRole('heading', { name: reference })
        .or(page.getByText(reference, { exact: true }))
        .first(),
    ).toBeVisible();

    const saving = nextDownload(page);
    await button(page, 'Save the case file').click();
    const buffer = readFileSync(await (await saving).path());
    await button(page, 'Verify a case file').click();
    await dialog
      .locator('input[type=file]')
      .setInputFiles({ name: 'case.html', mimeType: 'text/html', buffer });
    await expect(dialog).toContainText(offline);
    await expect(dialog.getByRole('region', { name: 'Not proved' })).toContainText(open);

    await button(dialog, 'Ask the nodes too').click();
    await expect(dialog.getByRole('region', { name: /^Confirmed/ })).toContainText('It paid');
    await expect(dialog).toContainText('passes the check');
    await expectAccessible(page);
    await page.keyboard.press('Escape');
  }
}

async function investigateFailures(page: Page, { tron, solana }: Chains): Promise<void> {
  const [supplier, agency] = [tron.newAddress(), solana.newAddress()];
  await solana.mint(agency, 1n);
  await review(
    page,
    `${supplier},70,USDT,tron,tron,TRON-2`,
    `${agency},80,USDC,solana,solana,SOL-2`,
  );

  await Promise.all([tron.hold(true), solana.hold(true)]);
  await sendButton(page).click();
  await expect.poll(tron.queue).toHaveLength(1);
  await expect(row(page, 'SOL-2')).toContainText('Sending');

  await button(page, 'Cancel').click();
  await expect(page.getByRole('dialog')).toContainText('On Tron and Solana, nothing can replace');
  await button(page, 'Go back').click();

  const [tronId] = await tron.queue();
  await Promise.all([tron.block(tron.addressOf('treasury')), solana.freeze(agency)]);
  await Promise.all([tron.hold(false), solana.hold(false)]);
  for (const reference of ['TRON-2', 'SOL-2'])
    await expect(row(page, reference)).toContainText('Failed');

  const causes = [
    [`https://tron.example/#/transaction/${tronId}`, 'TRON-2', /reverted/],
    [agency, 'SOL-2', /frozen/],
  ] as const;
  for (const [pasted, reference, cause] of causes) {
    await goTo(page, 'Investigate');
    await page.getByLabel('What to investigate').fill(pasted);
    await page.keyboard.press('Enter');
    await expect(page.locator('main')).toContainText(reference);
    await expect(page.locator('main')).toContainText(cause);
    await expect(page.locator('main')).toContainText('Nothing but its fee left the account');
  }
  await expectAccessible(page);
  expect([await tron.balance(supplier), await solana.balance(agency)]).toEqual([0n, 1n]);
}

async function review(page: Page, ...rows: string[]): Promise<void> {
  await dropFile(page, 'payouts.csv', [HEADER, ...rows].join('\n'));
  await simulate(page);
  await expect(sendButton(page)).toBeVisible();
}

function explorerLink(page: Page): Locator {
  return page.getByRole('dialog').getByRole('link', { name: 'Explorer' }).last();
}
