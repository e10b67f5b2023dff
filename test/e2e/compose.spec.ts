import type { Locator, Page } from '@playwright/test';
import { BLOCKED_RECIPIENT } from '../../src/shared/practice-network.ts';
import { editConfig } from './support/config.ts';
import { startFaultyNode } from './support/faulty-node.ts';
import { expect, test } from './support/fixtures.ts';
import { expectNoInjection, MARKUP } from './support/markup.ts';
import { ALICE, BOB, OPENING_BALANCE, TREASURY, usdc, usdcIn, usdcOf } from './support/money.ts';
import {
  button,
  expectAccessible,
  fact,
  goTo,
  inPracticeControls,
  progress,
  row,
  sendButton,
} from './support/steps.ts';

const MOST_TAB_STOPS = 40;

const preview = (page: Page): Locator => page.getByRole('region', { name: 'Preview' });
const recipient = (page: Page): Locator => page.getByRole('combobox', { name: 'Recipient' });
const amount = (page: Page): Locator => page.getByLabel('Amount they receive');

async function tabTo(page: Page, target: Locator): Promise<void> {
  await expect(target).toBeEnabled();

  for (let stops = 0; stops < MOST_TAB_STOPS; stops++) {
    if (await target.evaluate((element) => element === document.activeElement)) break;
    await page.keyboard.press('Tab');
  }
  await expect(target).toBeFocused();
}

test('an operator composes, reviews and sends a transfer by keyboard alone', async ({
  openDesk,
  practice,
}) => {
  const page = await openDesk();
  const { keyboard } = page;

  await tabTo(page, page.getByRole('navigation').getByRole('link', { name: 'Compose' }));
  await keyboard.press('Enter');
  await expect(recipient(page)).toBeFocused();
  await expectAccessible(page);

  for (const text of [ALICE, '1,250.75', 'Arb', '', '', 'INV-7']) {
    await keyboard.type(text);
    await keyboard.press('Tab');
  }
  await keyboard.insertText(MARKUP);

  await expect(fact(page, 'Arrives on Arbitrum')).toHaveText('+1,250.75 USDC');
  await expect(fact(page, 'Simulation')).toHaveText('Passed');
  await expect(preview(page)).toContainText('This recipient has not been paid before');
  const leaves = usdcIn(await fact(page, 'Leaves Base').innerText());
  expect(leaves).toBe(usdc('1250.75') + usdcIn(await fact(page, 'Fee').innerText()));
  await expectAccessible(page);

  await keyboard.press('Enter');
  await expect(row(page, 'INV-7')).toContainText(ALICE);
  await expect(row(page, 'INV-7')).toContainText(MARKUP);
  await expectNoInjection(page);

  await tabTo(page, sendButton(page));
  await keyboard.press('Enter');
  await expect(progress(page)).toContainText('1 delivered');
  expect(await usdcOf(practice, 'arbitrum', ALICE)).toBe(usdc('1250.75'));
  expect(await usdcOf(practice, 'base', TREASURY)).toBe(OPENING_BALANCE - leaves);
});

test('a composed draft gathers transfers, and pays all but the one taken out', async ({
  openDesk,
  practice,
}) => {
  const page = await openDesk();
  const add = button(page, 'Add and review');
  await goTo(page, 'Compose');

  await test.step('adds one transfer, however often the button is clicked', async () => {
    await add.click();
    await expect(recipient(page)).toHaveAccessibleDescription('The recipient is missing.');
    await expect(recipient(page)).toBeFocused();

    await recipient(page).fill(ALICE);
    await amount(page).fill('40');
    await page.getByLabel('Batch name').fill('Friday');
    await add.dblclick();
    await expect(sendButton(page)).toHaveText('Send 40.00 USDC in 1 transfer');
  });

  await test.step('adds the same again only once it is said to be new', async () => {
    await page.getByRole('link', { name: 'Add another' }).click();
    await expect(recipient(page)).toHaveValue('');
    await recipient(page).fill(ALICE);
    await amount(page).fill('40');
    await page.getByLabel('This is a new payment').check();
    await add.click();
    await expect(row(page, 'Line 2')).toContainText('Repeat');
  });

  await test.step('adds a third, and takes it out', async () => {
    await page.getByRole('link', { name: 'Add another' }).click();
    await recipient(page).fill(BOB);
    await amount(page).fill('5');
    await page.getByLabel('Reference').fill('WRONG');
    await add.click();
    await expect(page.getByRole('heading', { level: 1 })).toHaveText('Friday');
    await expectAccessible(page);

    await button(page, 'Take out WRONG').click();
    await button(page, 'Send 80.00 USDC in 2 transfers').click();
  });

  await expect(progress(page).getByRole('status')).toHaveText('2 delivered1 taken out');
  await expect(row(page, 'WRONG')).toContainText('Discarded');
  await goTo(page, 'Batches');
  await expect(row(page, 'Friday')).toContainText(/Delivered\s*2 of 2/);
  expect(await usdcOf(practice, 'base', ALICE)).toBe(usdc('80'));
  expect(await usdcOf(practice, 'base', BOB)).toBe(0n);
});

test('the preview answers for the form as it stands, and the form survives a restart', async ({
  openDesk,
  practice,
}) => {
  const node = await startFaultyNode(practice.config.chains.arbitrum!.rpc[0]!);
  await using _ = { [Symbol.asyncDispose]: node.stop };
  editConfig(practice.home, ({ chains }) => {
    chains.arbitrum!.rpc = [node.url];
  });
  const page = await openDesk();
  await goTo(page, 'Compose');

  await recipient(page).fill(BLOCKED_RECIPIENT);
  await amount(page).fill('1,5');
  await expect(amount(page)).toHaveAccessibleDescription(/has a comma/);
  await amount(page).fill('15');
  await expect(fact(page, 'Simulation')).toHaveText('Would fail');
  await expect(recipient(page)).toHaveAccessibleDescription(/blocks the recipient/);
  await expectAccessible(page);

  await recipient(page).fill(ALICE);
  await expect(fact(page, 'Arrives on Base')).toHaveText('+15.00 USDC');
  await amount(page).fill('16');
  // Read once and not waited for, since the old figure must be gone before the new one comes.
  expect(await preview(page).innerText()).not.toContain('15.00');

  node.fault = 'no-simulation';
  await page.getByLabel('Destination').selectOption('Arbitrum');
  await expect(fact(page, 'Simulation')).toHaveText('Could not simulate');
  await goTo(page, 'Batches');
  await expect(page.getByText('No batches yet')).toBeVisible();

  node.fault = 'none';
  const after = await openDesk();
  await goTo(after, 'Compose');
  await expect(recipient(after)).toHaveValue(ALICE);
  await expect(fact(after, 'Arrives on Arbitrum')).toHaveText('+16.00 USDC');
});

test.describe(() => {
  test.use({ protocols: ['eco', 'oif', 'relay'] });

  test('rails are compared side by side, and the one that is chosen carries the transfer', async ({
    openDesk,
    practice,
  }) => {
    const page = await openDesk();
    const rails = page.getByRole('radiogroup', { name: 'Compared rails' }).getByRole('radio');

    await inPracticeControls(page, async (controls) => {
      await controls.getByLabel('Rail', { exact: true }).selectOption('oif');
      await controls.getByLabel('Behaviour').selectOption('lie');
    });
    await goTo(page, 'Compose');
    await recipient(page).fill(ALICE);
    await amount(page).fill('1000');
    await page.getByLabel('Destination').selectOption('arbitrum');

    await expect(rails).toHaveText([
      /^EcoCheapest before gas/,
      /^LI.FI/,
      /^Relay/,
      /another recipient/,
    ]);
    await expectAccessible(page);

    await preview(page).getByText('Fastest').click();
    await expect(rails.first()).toContainText('RelayFastest');
    await rails.filter({ hasText: 'LI.FI' }).click();
    await expect(fact(page, 'Fee')).toHaveText('0.90 USDC');

    await button(page, 'Add and review').click();
    await expect(row(page, ALICE)).toContainText('by LI.FI');
    await sendButton(page).click();
    await expect(progress(page)).toContainText('1 delivered');
    expect(await usdcOf(practice, 'base', TREASURY)).toBe(OPENING_BALANCE - usdc('1000.9'));

    await goTo(page, 'Compose');
    await expect(page.getByLabel('Rail', { exact: true })).toHaveValue('');
  });
});
