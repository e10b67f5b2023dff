import type { Page } from '@playwright/test';
import { addressOf } from '../support/practice.ts';
import { expect, test } from './support/fixtures.ts';
import { expectNoInjection, MARKUP } from './support/markup.ts';
import { OPENING_BALANCE, TREASURY, usdc, usdcOf } from './support/money.ts';
import {
  button,
  csv,
  expectAccessible,
  goTo,
  moveClock,
  pay,
  progress,
  row,
  sendButton,
} from './support/steps.ts';

const PAYOUTS = Array.from({ length: 20 }, (_, n) => ({
  recipient: addressOf(`stranded ${n}`),
  amount: `${100 + n}`,
  reference: `INV-${1001 + n}`,
}));

function notice(page: Page, title: string) {
  return page.getByRole('status').filter({ hasText: title });
}

test('a solver outage strands 20 payouts, and one person refunds and repays them in five clicks, each once', async ({
  openDesk,
  practice,
}) => {
  const page = await openDesk();
  const received = () =>
    Promise.all(PAYOUTS.map(({ recipient }) => usdcOf(practice, 'arbitrum', recipient)));

  await practice.controls.setSolver('off');
  const rows = PAYOUTS.map(
    (each) => `${each.recipient},${each.amount},USDC,arbitrum,${each.reference},`,
  );
  await pay(page, 'march.csv', csv(...rows));
  await expect(progress(page)).toContainText('20 in flight');
  await moveClock(page, '+8 days');
  await expect(progress(page)).toContainText('20 refundable');
  await expect(button(page, 'Resend unpaid…')).toBeVisible();
  await practice.controls.setSolver('normal');
  expect(await received()).toEqual(PAYOUTS.map(() => 0n));
  const escrowed = OPENING_BALANCE - (await usdcOf(practice, 'base', TREASURY));

  await test.step('the ticket becomes a case', async () => {
    await goTo(page, 'Investigate');
    const references = PAYOUTS.map(({ reference }) => reference).join(', ');
    await page
      .getByLabel('What to investigate')
      .fill(`Hello,\nnone of these arrived: ${references}.\nThanks`);
    await page.keyboard.press('Enter');
    await expect(notice(page, '20 transfers: Not delivered')).toBeVisible();
    await expectAccessible(page);

    await button(page, 'Open a case').click();
    await page.getByLabel('Title').fill(MARKUP);
    await page.getByLabel('Link to the ticket').fill('javascript:alert(1)');
    await button(page, 'Open the case').click();
    await expect(page.getByRole('dialog')).toContainText('is no link that starts with https://');
    await page.getByLabel('Link to the ticket').fill('https://help.example/tickets/7');
    await button(page, 'Open the case').dblclick();
    await expect(page.getByRole('link', { name: 'help.example' })).toHaveAttribute(
      'href',
      'https://help.example/tickets/7',
    );
    await expectNoInjection(page);

    await button(page, 'Edit').click();
    await page.getByLabel('Title').fill('March payouts');
    await button(page, 'Save').click();
    await expect(page.getByRole('dialog')).toBeHidden();
  });

  await test.step('five clicks, of which those that could pay are double clicks', async () => {
    await button(page, 'Refund 20…').click();
    await button(page, /^Refund .* from 20 transfers$/).dblclick();
    await expect.poll(() => usdcOf(practice, 'base', TREASURY)).toBe(OPENING_BALANCE);
    await button(page, 'Pay again…').click();
    await expectAccessible(page);
    await button(page, 'Plan the resend').dblclick();
    await sendButton(page).dblclick();
    await expect(progress(page)).toContainText('20 delivered');
  });

  await test.step('the case has moved on, and nothing offers a second resend', async () => {
    await goTo(page, 'Investigate');
    await page.getByRole('link', { name: 'Cases · 1, 1 moved on' }).click();
    await expect(row(page, 'March payouts')).toContainText('Moved on');
    await expect(notice(page, '20 transfers: Refunded')).toBeVisible();
    await expectAccessible(page);

    await page.getByRole('link', { name: 'March payouts' }).click();
    await expect(notice(page, '20 transfers moved on')).toContainText('its resend is delivered');
    await expect(notice(page, '20 transfers: Refunded')).toBeVisible();
    await expect(button(page, /^Resend \d+…$/)).toBeHidden();
    await expectAccessible(page);
    await page.getByLabel('State').selectOption('Closed');
    await expect(notice(page, 'moved on')).toBeHidden();

    await goTo(page, 'Batches');
    await expect(row(page, 'Resend of 20 transfers from march.csv')).toHaveCount(1);
    await page.getByRole('link', { name: 'march.csv', exact: true }).click();
    await expect(progress(page)).toContainText('20 delivered');
    await expect(button(page, 'Resend unpaid…')).toBeHidden();
  });

  expect(await received()).toEqual(PAYOUTS.map(({ amount }) => usdc(amount)));
  expect(await usdcOf(practice, 'base', TREASURY)).toBe(OPENING_BALANCE - escrowed);
});

test("a batch's button resends what is safe, and says why the rest is left out", async ({
  openDesk,
  practice,
}) => {
  const page = await openDesk();
  const payouts = PAYOUTS.slice(0, 3);
  await practice.controls.setSolver('off');
  await pay(
    page,
    'april.csv',
    csv(...payouts.map((each) => `${each.recipient},7,USDC,arbitrum,${each.reference},`)),
  );
  await expect(progress(page)).toContainText('3 in flight');
  await moveClock(page, '+8 days');
  await expect(progress(page)).toContainText('3 refundable');
  await practice.controls.setSolver('normal');

  await goTo(page, 'Refunds');
  await page.getByLabel('Select INV-1001').check();
  await button(page, 'Resend 1 selected…').click();
  await button(page, 'Plan the resend').click();
  await expect(sendButton(page)).toBeVisible();

  await goTo(page, 'Batches');
  await page.getByRole('link', { name: 'april.csv', exact: true }).click();
  await button(page, 'Resend unpaid…').click();
  await button(page, 'Plan the resend').click();
  await expect(notice(page, '1 transfer cannot be resent now')).toContainText(
    'INV-1001: It was resent as',
  );
  await expectAccessible(page);
  await page.getByRole('link', { name: 'Review the batch' }).click();
  await sendButton(page).click();
  await expect(progress(page)).toContainText('2 delivered');

  const received = payouts.map(({ recipient }) => usdcOf(practice, 'arbitrum', recipient));
  expect(await Promise.all(received)).toEqual([0n, usdc('7'), usdc('7')]);
});
