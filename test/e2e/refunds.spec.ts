import { UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import { editConfig } from './support/config.ts';
import { expect, test } from './support/fixtures.ts';
import { ALICE, BOB, CAROL, OPENING_BALANCE, TREASURY, usdc, usdcOf } from './support/money.ts';
import {
  button,
  csv,
  expectAccessible,
  goTo,
  inPracticeControls,
  moveClock,
  pay,
  progress,
  row,
  sendButton,
} from './support/steps.ts';

test('with the solver off every escrow comes back, and a payment can then be sent anew', async ({
  openDesk,
  practice,
}) => {
  const page = await openDesk();
  await page.emulateMedia({ colorScheme: 'dark' });
  await goTo(page, 'Refunds');
  await expect(page.getByText('Nothing to reclaim now')).toBeVisible();

  await inPracticeControls(page, async (controls) => {
    await controls.getByRole('radio', { name: 'Off' }).click();
    await expect(button(page, 'Practice controls · solver off')).toBeVisible();
    await expectAccessible(page);
  });

  const rows = [ALICE, BOB, CAROL].map((who, n) => `${who},100,USDC,arbitrum,INV-${n + 1},`);
  await pay(page, 'unfilled.csv', csv(...rows));
  await expect(progress(page)).toContainText('3 in flight');
  await moveClock(page, '+8 days');
  await expect(progress(page)).toContainText('3 refundable');
  await goTo(page, 'Refunds');

  await test.step('refunds a selection, then the rest', async () => {
    await page.getByLabel('Select INV-2').check();
    await expectAccessible(page);
    await button(page, 'Simulate 1 selected').click();
    await expect(row(page.getByRole('dialog'), 'INV-2')).toContainText('100.05');
    await expectAccessible(page);
    await button(page, /^Refund .* from 1 transfer$/).dblclick();
    await button(page, 'Done').click();
    await expect(row(page, 'INV-2')).toBeHidden();

    // Refunded from its drawer, it leaves the selection too.
    await page.getByLabel('Select INV-3').check();
    await page.getByRole('link', { name: 'INV-3' }).click();
    await button(page, 'Simulate the refund').click();
    await button(page, /^Refund .* from 1 transfer$/).click();
    await button(page, 'Done').click();
    await page.keyboard.press('Escape');

    await button(page, 'Simulate all refunds').click();
    await button(page, /^Refund .* from 1 transfer$/).click();
    await button(page, 'Done').click();
    await expect.poll(() => usdcOf(practice, 'base', TREASURY)).toBe(OPENING_BALANCE);
  });

  await test.step('sends one of them again', async () => {
    await practice.controls.setSolver('normal');
    await practice.controls.advance(60);
    await goTo(page, 'Transfers');
    await page.getByLabel('Status').selectOption('Needs you');
    await expect(page.getByText('3 matches')).toBeVisible();
    await expect(row(page, 'INV-1')).toContainText('Refunded');

    await page.getByRole('link', { name: 'INV-1' }).click();
    await expect(button(page, 'Resend…')).toBeVisible();

    const treasury = practice.config.accounts.treasury!;
    const signWith = (signer: typeof treasury.signer) =>
      editConfig(practice.home, ({ accounts }) => Object.assign(accounts.treasury!, { signer }));
    signWith({ kind: 'watch' });
    await page.reload();
    await expect(page.getByText('Its account is only watched')).toBeVisible();
    await expect(button(page, 'Resend…')).toBeHidden();
    signWith(treasury.signer);
    await page.reload();

    await button(page, 'Resend…').click();
    await sendButton(page).click();
    await expect(progress(page)).toContainText('1 delivered');
    expect(await usdcOf(practice, 'arbitrum', ALICE)).toBe(usdc('100'));
    expect(await usdcOf(practice, 'arbitrum', BOB)).toBe(0n);

    await goTo(page, 'Batches');
    await expect(row(page, 'unfilled.csv')).toContainText(/Partly delivered.*1 of 3/);
    await page.getByRole('link', { name: 'unfilled.csv' }).click();
    await expect(progress(page).getByRole('link', { name: 'Resend of INV-1' })).toBeVisible();
    await expectAccessible(page);
  });
});

test('an unfilled intent is refunded early, and a delivery that was never proven is not offered for refund', async ({
  openDesk,
  practice,
}) => {
  const page = await openDesk();
  await inPracticeControls(page, async (controls) => {
    await controls.getByRole('radio', { name: 'Withhold proofs' }).click();
    await expect(button(page, 'Practice controls · proofs withheld')).toBeVisible();
  });

  const rows = [
    `${ALICE},100,USDC,arbitrum,UNPROVEN,`,
    `${UNSERVED_RECIPIENT},7,USDC,arbitrum,UNFILLED,`,
  ];
  await pay(page, 'unproven.csv', csv(...rows));
  await expect(progress(page)).toContainText('1 delivered');
  await moveClock(page, '+1 hour');

  await goTo(page, 'Refunds');
  await page.getByRole('tab', { name: /Reclaim later/ }).click();
  await button(page, 'Refund early…').click();
  await page.getByRole('dialog').getByLabel('Reason').fill('Nobody filled it');
  await expectAccessible(page);
  await button(page, 'Confirm and sign').click();
  await expect(page.getByRole('dialog')).toContainText('It went through');
  await button(page, 'Done').click();
  await page.getByRole('tab', { name: /Reclaim now/ }).click();
  await expect(row(page, 'UNFILLED')).toContainText('Refundable');

  await moveClock(page, '+8 days');
  await expect(row(page, 'UNFILLED')).toContainText('Refundable');
  await expect(row(page, 'UNPROVEN')).toHaveCount(0);
  expect(await usdcOf(practice, 'arbitrum', ALICE)).toBe(usdc('100'));

  await practice.block('base', TREASURY);
  await button(page, 'Simulate all refunds').click();
  await expect(page.getByRole('dialog')).toContainText('UNFILLED: The refund would fail');
});
