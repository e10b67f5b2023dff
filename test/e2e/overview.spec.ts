import type { Locator, Page } from '@playwright/test';
import { formatMoney } from '../../src/shared/amount.ts';
import { editConfig } from './support/config.ts';
import { startFaultyNode } from './support/faulty-node.ts';
import { expect, test } from './support/fixtures.ts';
import { TREASURY, usdc, usdcIn, usdcOf } from './support/money.ts';
import {
  button,
  expectAccessible,
  goTo,
  inPracticeControls,
  progress,
  row,
  sendButton,
} from './support/steps.ts';

function item(page: Page, panel: string, text: string): Locator {
  return page.getByRole('region', { name: panel }).getByRole('listitem').filter({ hasText: text });
}

function headline(page: Page, label: string): Locator {
  return page.locator(`dt:has-text("${label}") + dd`);
}

test('a newcomer delivers the example in two clicks, and the Overview adds it up', async ({
  openDesk,
  practice,
}) => {
  const page = await openDesk();
  await expect(row(page, 'INV-1041')).toContainText('12,500.00 USDC');
  await expect(item(page, 'Balances', 'Base')).toContainText('100,000,000.00 USDC');
  await expectAccessible(page);

  await button(page, 'Simulate the example').click();
  await expect(sendButton(page)).toHaveText(
    'Send 43,200.00 USDC, 3,000.00 USDT and 2,000.00 DAI in 8 transfers',
  );
  await expect(page.getByText('This could cost less')).toHaveCount(0);
  await sendButton(page).click();
  await expect(progress(page)).toContainText('8 delivered');

  const notice = page.getByRole('log', { name: 'Notices' });
  await expect(notice).toContainText('Delivered: Example payouts');
  await goTo(page, 'Overview');

  const delivered = '43,200.00 USDC+ 3,000.00 USDT + 2,000.00 DAI';
  await expect(headline(page, 'Delivered in 30 days · 8 transfers')).toHaveText(delivered);
  await expect(page.getByText('Nothing needs you')).toBeVisible();

  const amount = await usdcOf(practice, 'base', TREASURY);
  const exact = formatMoney({ amount, token: 'USDC', decimals: 6 });
  await expect(item(page, 'Balances', 'Base').getByTitle(exact)).toHaveText(
    exact.replace(/(\.\d\d)\d+/, '$1'),
  );

  await expect(page.getByRole('application')).toHaveCount(3);
  await page.getByRole('application', { name: /^Median delivery time/ }).focus();
  await page.keyboard.press('ArrowLeft');
  await expect(page.getByRole('status').filter({ hasText: 'Nine in ten' })).toBeVisible();
  await expect(row(page.getByRole('table', { name: /each rail/ }), 'Direct')).toContainText('0%');
  await expectAccessible(page);
});

test('a practice day fills the queue, and each item leads to its next step', async ({
  openDesk,
  practice,
}) => {
  const page = await openDesk();
  await page.emulateMedia({ colorScheme: 'dark' });

  await inPracticeControls(page, async (controls) => {
    await button(controls, 'Run a practice day').dblclick();
    // The role is on the filled part, which has no width at first. Its parent is the whole bar.
    const filled = page.getByRole('progressbar', { name: 'Running a practice day' });
    await expect(filled.locator('..')).toBeVisible();
  });
  await expect(page.getByRole('link', { name: 'The practice day is over' })).toBeVisible();
  await expect(headline(page, 'On the way · 1 transfer')).toBeVisible();
  await expect(headline(page, 'Due back · 2 transfers')).toBeVisible();
  await expectAccessible(page);

  await test.step('refunds what can be reclaimed', async () => {
    // A week after the morning, its escrow alone is open, and the evening's has expired too.
    await practice.controls.advance(6 * 86_400);
    const need = item(page, 'Needs you', 'Can be reclaimed');
    const owed = usdcIn(await need.innerText());
    expect(owed).toBeGreaterThan(usdc('500'));

    await goTo(page, 'Refunds');
    const tab = page.getByRole('tab', { name: /^Reclaim now · 1 transfer/ });
    expect(usdcIn(await tab.innerText())).toBe(owed);
    await goTo(page, 'Overview');

    await button(need, 'Simulate refund').click();
    await button(page, /^Refund .* from 1 transfer$/).click();
    await button(page, 'Done').click();
    await expect(headline(page, 'Due back · 2 transfers')).toBeVisible();
  });

  await test.step('dismisses the payments that were settled elsewhere', async () => {
    await practice.controls.advance(60);
    const unpaid = item(page, 'Needs you', 'Recipient not paid');
    await expect(unpaid).toHaveCount(3);

    await unpaid.first().getByRole('link', { name: 'Resend…' }).click();
    await expect(button(page, 'Resend…')).toBeVisible();
    const dismissed = page.url();
    await page.keyboard.press('Escape');

    await button(unpaid.first(), 'Dismiss').click();
    await page.getByLabel('Reason').fill('Paid by wire');
    await button(page, 'Take it off the list').click();
    await expect(unpaid).toHaveCount(2);

    await page.goto(dismissed);
    await expect(page.getByText(/It was dismissed by .+ on .+: “Paid by wire”/)).toBeVisible();
    await button(page, 'Overrule…').click();
    await expect(page.getByRole('dialog', { name: 'Overrule the dismissal?' })).toBeVisible();
    await button(page, 'Cancel').click();
    await page.keyboard.press('Escape');
  });

  await item(page, 'Needs you', 'Has errors').getByRole('link', { name: 'See the errors' }).click();
  await expect(sendButton(page)).toBeDisabled();
});

test('a silent chain reads as unknown, and an account short of gas is told so', async ({
  openDesk,
  practice,
}) => {
  const node = await startFaultyNode(practice.config.chains.arbitrum!.rpc[0]!);
  await using _ = { [Symbol.asyncDispose]: node.stop };
  node.fault = 'silent';
  await practice.client('base').setBalance({ address: TREASURY, value: 1n });
  editConfig(practice.home, ({ chains }) => {
    chains.arbitrum!.rpc = [node.url];
  });

  const page = await openDesk();
  await expect(item(page, 'Balances', 'Arbitrum')).toHaveText(/^Arbitrum\s*No answer\s*Unknown$/);
  await expect(item(page, 'Balances', 'Base')).toContainText('Low gas');
  await expect(page.getByText(/Send ETH on Base to/)).toContainText(TREASURY);
  await expectAccessible(page);

  editConfig(practice.home, ({ chains }) => {
    chains.arbitrum!.rpc = practice.config.chains.arbitrum!.rpc;
  });
  await expect(item(page, 'Balances', 'Arbitrum')).toContainText('100,000,000.00 USDC');
});
