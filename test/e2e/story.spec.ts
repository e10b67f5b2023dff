import { UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import { expect, test } from './support/fixtures.ts';
import {
  ALICE,
  BOB,
  CAROL,
  OPENING_BALANCE,
  TREASURY,
  usdc,
  usdcIn,
  usdcOf,
} from './support/money.ts';
import {
  button,
  csv,
  dropFile,
  expectAccessible,
  fact,
  goTo,
  moveClock,
  progress,
  row,
  simulate,
} from './support/steps.ts';

const PAYOUTS = csv(
  `${ALICE},12500.00,USDC,arbitrum,INV-1,March retainer`,
  `${BOB},3400.50,USDC,ethereum,INV-2,`,
  `${CAROL},0.000001,USDC,base,INV-3,`,
  `${UNSERVED_RECIPIENT},900,USDC,arbitrum,INV-4,`,
);

test('an operator pays a file across chains, and refunds the row that no solver filled', async ({
  openDesk,
  practice,
}) => {
  const page = await openDesk();
  const treasury = (): Promise<bigint> => usdcOf(practice, 'base', TREASURY);
  let promisedBalance = 0n;
  let escrow = 0n;

  await test.step('drops the file', async () => {
    await expect(page.getByRole('banner')).toContainText('Practice network');
    await goTo(page, 'Batches');
    await expect(page.getByText('No batches yet')).toBeVisible();
    await expectAccessible(page);

    await dropFile(page, 'payouts.csv', PAYOUTS);
    await expect(page.getByText('The rows add up to 16,800.500001 USDC')).toBeVisible();
    await expectAccessible(page);
  });

  await test.step('sees it simulated, with nothing moved', async () => {
    await simulate(page);
    await expect(fact(page, 'Simulation')).toHaveText('Passed');
    await expect(fact(page, 'Recipients receive')).toHaveText('16,800.500001 USDC');
    await expect(row(page, 'INV-1')).toContainText(ALICE);
    await expect(page.getByText('4 new recipients')).toBeVisible();
    await expectAccessible(page);

    const leaves = row(page.getByRole('table', { name: 'What leaves' }), 'USDC').getByRole('cell');
    expect(usdcIn(await leaves.nth(1).innerText())).toBe(OPENING_BALANCE);
    promisedBalance = usdcIn(await leaves.nth(3).innerText());

    const fees = usdcIn(await fact(page, 'Fees, on top').innerText());
    expect(promisedBalance).toBe(OPENING_BALANCE - usdc('16800.500001') - fees);
    expect(await treasury()).toBe(OPENING_BALANCE);
  });

  await test.step('publishes, and watches three transfers arrive', async () => {
    await button(page, 'Send 16,800.500001 USDC in 4 transfers').click();
    await expect(progress(page)).toContainText('3 delivered');
    await expect(row(page, 'INV-4')).toContainText('In flight');
    await expectAccessible(page);

    expect(await usdcOf(practice, 'arbitrum', ALICE)).toBe(usdc('12500'));
    expect(await usdcOf(practice, 'ethereum', BOB)).toBe(usdc('3400.50'));
    expect(await usdcOf(practice, 'base', CAROL)).toBe(1n);
    expect(await treasury()).toBe(promisedBalance);
  });

  await test.step('sees the fourth expire, and count down to its refund', async () => {
    await moveClock(page, '+3 hours');
    await expect(row(page, 'INV-4')).toContainText('Refund pending');

    await page.getByRole('link', { name: 'Go to Refunds' }).click();
    await expect(row(page, 'INV-4')).toContainText(/in 6 d 2\d h/);
    await expectAccessible(page);
  });

  await test.step('moves the clock, simulates the refund and takes it', async () => {
    await moveClock(page, '+8 days');
    await page.getByRole('tab', { name: /^Reclaim now/ }).click();
    await expect(row(page, 'INV-4')).toContainText('Refundable');
    await expectAccessible(page);

    await button(row(page, 'INV-4'), 'Simulate refund').click();
    const refund = button(page, /^Refund .* from 1 transfer$/);
    escrow = usdcIn(await refund.innerText());
    await expect(page.getByRole('dialog')).toContainText(TREASURY);
    await expectAccessible(page);

    await refund.click();
    await expect(page.getByText('1 refund signed')).toBeVisible();
    await button(page, 'Done').click();
  });

  await test.step('finds the money back, fee and all', async () => {
    await goTo(page, 'Transfers');
    await expect(row(page, 'INV-4')).toContainText('Refunded');

    await page.getByRole('link', { name: 'INV-4' }).click();
    expect(usdcIn(await fact(page, 'Back in the account').innerText())).toBe(escrow);
    expect(escrow).toBe(usdc('900') + usdcIn(await fact(page, 'Planned fee').innerText()));
    await expectAccessible(page);

    expect(await treasury()).toBe(promisedBalance + escrow);
    expect(await usdcOf(practice, 'arbitrum', UNSERVED_RECIPIENT)).toBe(0n);
  });
});
