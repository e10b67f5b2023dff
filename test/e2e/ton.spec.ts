import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { Address } from '@ton/core';
import { UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import type { Practice } from '../support/practice.ts';
import { tonOf } from '../support/practice-ton.ts';
import { field, fill } from './support/cards.ts';
import { nextDownload } from './support/download.ts';
import { expect, test } from './support/fixtures.ts';
import { ALICE } from './support/money.ts';
import {
  button,
  confirm,
  dropFile,
  expectAccessible,
  fact,
  goTo,
  progress,
  row,
  sendButton,
  simulate,
} from './support/steps.ts';

test.use({ ton: true });

const STAGES = [
  'Collected in TAC',
  'Included in TAC consensus',
  'Executed in TAC',
  'Collected in TON',
  'Included in TON consensus',
  'Executed in TON',
];

function stranger(): Address {
  return new Address(0, randomBytes(32));
}

// One test, since TON takes longer to boot than any of its steps takes.
test('an operator maps a token, crosses the bridge and back, and pays with a comment', async ({
  openDesk,
  practice,
}) => {
  const page = await openDesk();

  await test.step('balances and mapping', () => lookAround(page, practice));
  await test.step('a round trip', () => goRound(page, practice));
  await test.step('a rollback', () => readRollback(page));
  await test.step('a crowded review', () => reviewCrowded(page));
  await test.step('a comment', () => payWithComment(page, practice));
});

async function lookAround(page: Page, { config }: Practice): Promise<void> {
  const balances = page.getByRole('region', { name: 'Balances' });
  await expect(balances.getByRole('listitem').filter({ hasText: /^TON/ })).toContainText(
    /Gas: [\d,.]+ TON.*\d USDT/,
  );
  await expectAccessible(page);

  await goTo(page, 'Settings');
  await expect(page.getByRole('table', { name: 'Wallets on TON' })).toContainText(
    config.accounts.treasury!.ton!.address,
  );
  await page.getByRole('tab', { name: 'Rails' }).click();
  await expect(fact(page, 'Sequencers')).toContainText(
    new URL(config.rails.tac!.sequencers[0]!).host,
  );
  await page.getByRole('tab', { name: 'Chains' }).click();
  await page.getByRole('link', { name: 'TON Healthy' }).click();
  const master = config.chains.ton!.tokens.USDT!.address;
  await expect(row(page, 'Jetton')).toContainText(master);
  await expect(button(page, /Add a token|Deploy the missing/)).toHaveCount(0);

  await field(page, 'Token, collection or item').fill(master);
  await button(page, 'Map it').click();
  await expect(fact(page, 'On TAC')).toHaveText(config.chains.tac!.tokens.USDT!.address);
  await expectAccessible(page);

  await field(page, 'Token, collection or item').fill(config.chains.tac!.tokens.TON!.address);
  await expect(fact(page, 'On TAC')).toBeHidden();
  await button(page, 'Map it').click();
  await expect(fact(page, 'On TON')).toHaveText('TON itself');
}

async function goRound(page: Page, practice: Practice): Promise<void> {
  const recipient = stranger();

  await dropFile(
    page,
    'trip.csv',
    'recipient,amount,token,chain,from_chain,rail,reference\n' +
      `${recipient.toRawString()},125.5,USDT,ton,ton,tac,TRIP-1\n` +
      `${UNSERVED_RECIPIENT},60,USDT,tac,ton,tac,BACK-1`,
  );
  await simulate(page);
  await expect(row(page, 'TRIP-1')).toContainText(`${recipient}`);
  const leaving = page.getByRole('table', { name: 'What leaves' });
  await expect(row(leaving, 'Protocol fee')).toContainText(/\d TON/);
  await expect(row(leaving, 'Executor fee')).toHaveCount(2);
  await expect(row(leaving, 'Network fee')).toContainText(/\d TON/);
  await expectAccessible(page);

  await sendButton(page).click();
  await expect(progress(page)).toBeVisible();
  await page.getByRole('link', { name: 'TRIP-1' }).click();

  const drawer = page.getByRole('dialog');
  const timeline = drawer.getByRole('region', { name: 'Timeline' });
  await expect(timeline.getByRole('listitem')).toContainText([...STAGES, 'got 125.50 USDT']);
  await expect(drawer).not.toContainText(/solver|escrow/i);

  const operation = drawer.getByRole('region', { name: 'What TAC’s sequencer says' });
  await expect(fact(operation, 'Operation id')).toContainText('0x');
  await expect(fact(operation, 'Route')).toHaveText('TON → TAC → TON');
  await expect(fact(operation, 'Outcome')).toHaveText('Success');
  await expect(fact(operation, 'Finalized')).toHaveText('Yes');
  await expect(fact(operation, 'Rollback')).toHaveText('No');
  await expectAccessible(page);
  expect(await tonOf(practice).jettonBalance(recipient)).toBe(125_500_000n);
  await page.keyboard.press('Escape');
}

async function readRollback(page: Page): Promise<void> {
  await expect(row(page, 'BACK-1')).toContainText('Refunded');
  await page.getByRole('link', { name: 'BACK-1' }).click();

  const drawer = page.getByRole('dialog');
  await expect(drawer.getByRole('listitem')).toContainText([
    'Failed: not executed in TAC',
    'Rolled back to the account',
  ]);
  await expect(fact(drawer, 'Outcome')).toHaveText('Failed');
  await expect(fact(drawer, 'Rollback')).toHaveText('Yes');
  await expect(button(drawer, /refund/i)).toHaveCount(0);
  await page.keyboard.press('Escape');
}

async function reviewCrowded(page: Page): Promise<void> {
  const rows = [
    `${stranger()},12500.123456,USDT,ton,ton,tac,INV-2026-1042-MARCH,Rent`,
    `${stranger()},2.123456789,TON,ton,ton,,COIN-1,`,
    `${ALICE},12345678.123456,USDC,arbitrum,base,,USDC-1,`,
    `${ALICE},12345678.000000000000000001,DAI,ethereum,ethereum,,DAI-1,`,
    `${stranger()},40,USDT,ton,tac,tac,OUT-1,`,
  ];
  const header = 'recipient,amount,token,chain,from_chain,rail,reference,memo';
  await dropFile(page, 'crowded.csv', [header, ...rows].join('\n'));
  await simulate(page);
  await expect(row(page, 'OUT-1')).toBeAttached();
  const cut = await page
    .locator('td')
    .evaluateAll((boxes) =>
      boxes.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.textContent),
    );
  expect(cut).toEqual([]);
  await expect(sendButton(page)).toBeInViewport({ ratio: 1 });
  await expectAccessible(page);
  await confirm(page, 'Discard', 'Discard 5 transfers');
}

async function payWithComment(page: Page, practice: Practice): Promise<void> {
  const recipient = stranger();
  const plain = recipient.toString({ bounceable: false });

  await goTo(page, 'Compose');
  await expect(field(page, 'Comment')).toBeHidden();
  await field(page, 'Pay from').selectOption('TON');
  await field(page, 'Recipient').fill('treas');
  await expect(page.getByRole('option', { name: /^treasury \(/ })).toHaveText([
    /your account\)0x/,
    /your wallet on TON\)EQ/,
  ]);
  await fill(page, { Recipient: plain, 'Amount they receive': '40', Reference: 'DEP-1' });
  await fill(page, { Comment: 'customer 7731' });
  const preview = page.getByRole('region', { name: 'Preview' });
  await expect(fact(preview, 'Comment')).toHaveText('customer 7731');
  await expectAccessible(page);

  await button(page, 'Add and review').click();
  const riders = page.getByRole('list', { name: 'Sent with the transfers' });
  await expect(fact(riders, 'Comment')).toHaveText('customer 7731');
  await expectAccessible(page);
  await sendButton(page).click();
  await expect(row(page, 'DEP-1')).toContainText('Delivered');
  expect(await tonOf(practice).jettonBalance(recipient)).toBe(40_000_000n);

  await page.keyboard.press('ControlOrMeta+k');
  await page.getByRole('dialog').getByRole('combobox').fill(plain);
  await page.getByRole('option', { name: /DEP-1/ }).click();
  await button(page, 'Name the recipient').click();
  await field(page, 'Name').fill('Exchange');
  await button(page, 'Save the name').click();
  await expect(fact(page, 'Recipient')).toContainText(`Exchange ${recipient}`);

  await page.keyboard.press('Escape');
  await goTo(page, 'Payees');
  await button(page, 'Export').click();
  const saved = nextDownload(page);
  await page.getByRole('menuitem', { name: 'All payees' }).click();
  expect(readFileSync(await (await saved).path(), 'utf8')).toContain(`Exchange,,,${recipient},,`);
  await expectAccessible(page);
}
