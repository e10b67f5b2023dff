import type { Page } from '@playwright/test';
import { createHome } from '../../src/main/hosts/home.ts';
import { SCREEN_NAMES } from '../../src/shared/desk-event.ts';
import { expect, test } from './support/fixtures.ts';
import { tapEvents } from './support/inject.ts';
import { ALICE, BOB } from './support/money.ts';
import {
  button,
  csv,
  dropFile,
  expectAccessible,
  goTo,
  row,
  sendButton,
  simulate,
} from './support/steps.ts';

const MARKUP = '<img src=x onerror=alert(1)>';

async function search(page: Page, text: string): Promise<void> {
  await page.keyboard.press('ControlOrMeta+k');
  await expect(page.getByRole('combobox', { name: 'Search everything' })).toBeFocused();
  await page.keyboard.insertText(text);
}

test('the palette finds anything by keyboard alone, and shows markup as text', async ({
  openDesk,
  practice,
}) => {
  const home = createHome(practice.home, { say() {}, progress() {} });
  const { journal } = await home.open();
  await journal.record([{ kind: 'contact_saved', contact: BOB, name: `Bob ${MARKUP}` }]);
  await home.close();

  const page = await openDesk();
  const heading = page.getByRole('heading', { level: 1 });
  const injected = page.locator('img[src="x"]');

  const rows = [`${ALICE},1,USDC,base,INV-1,${MARKUP}`, `${BOB},2,USDC,base,INV-2,`];
  await dropFile(page, `${MARKUP}.csv`, csv(...rows));
  await simulate(page);
  await expect(sendButton(page)).toBeVisible();

  await test.step('goes to a screen, and from its queue to the draft', async () => {
    await search(page, 'overv');
    await page.keyboard.press('Enter');
    await page.getByRole('region', { name: 'Needs you' }).getByText(MARKUP).click();
    await sendButton(page).click();
    await expect(page.getByRole('log')).toContainText(`Delivered: ${MARKUP}.csv`);
  });

  await test.step('lists a contact, a batch and their transfers', async () => {
    await search(page, 'onerror');
    await expect(page.getByRole('listbox').getByRole('option')).toContainText([
      `Bob ${MARKUP}`,
      `${MARKUP}.csv`,
      'INV-2',
      `INV-1 ${MARKUP}`,
    ]);
    await expect(injected).toHaveCount(0);
    await expectAccessible(page);

    await page.keyboard.press('Enter');
    await expect(page.getByText('1 match')).toBeVisible();
    await expect(row(page, 'INV-2')).toBeVisible();
  });

  await test.step('opens what was pasted, though Enter came before the answer', async () => {
    const drawer = page.getByRole('dialog', { name: 'Transfer INV-1' });
    await search(page, 'inv-1');
    await page.keyboard.press('Enter');
    await expect(drawer).toBeVisible();

    await search(page, 'no such thing');
    await expect(page.getByText('Nothing matches')).toBeVisible();
    await expectAccessible(page);
    await page.keyboard.press('Escape');
    await expect(page.getByRole('dialog')).toHaveCount(1);
    await page.keyboard.press('Escape');
  });

  await button(page, 'Search').press('Enter');
  await expect(page.getByRole('combobox', { name: 'Search everything' })).toBeFocused();
  await expectAccessible(page);
  await page.keyboard.press('ArrowUp');
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await expect(heading).toHaveText('Overview');
});

test('the desk follows the system’s scheme until told otherwise, and remembers', async ({
  openDesk,
}) => {
  const expectScheme = (page: Page, scheme: string): Promise<void> =>
    expect(page.locator('html')).toHaveCSS('color-scheme', scheme);

  const before = await openDesk();
  await before.emulateMedia({ colorScheme: 'dark' });
  await expectScheme(before, 'dark');
  await before.emulateMedia({ colorScheme: 'light' });
  await expectScheme(before, 'light');

  await before.getByRole('radiogroup', { name: 'Appearance' }).getByText('Dark').click();
  await expectScheme(before, 'dark');
  // A screen that reads the journal answers only after the choice has been written to it.
  await goTo(before, 'Transfers');
  await expect(before.getByText('No transfers yet')).toBeVisible();

  const after = await openDesk();
  await after.emulateMedia({ colorScheme: 'light' });
  await expect(after.getByRole('radio', { name: 'Dark' })).toBeChecked();
  await expectScheme(after, 'dark');
  await expectAccessible(after);
});

test('the window’s menus and notices lead where they say', async ({ openDesk }) => {
  const page = await openDesk();
  test.skip(!page.url().startsWith('http:'), 'Only a browser has a stream to tap.');
  const send = await tapEvents(page);
  const heading = page.getByRole('heading', { level: 1 });

  await send({ kind: 'command', command: { name: 'show', place: { screen: 'refunds' } } });
  await expect(heading).toHaveText('Refunds');

  await send({ kind: 'command', command: { name: 'search' } });
  await page.getByRole('option', { name: 'New batch' }).click();
  await page.getByLabel('Payout rows').fill('half a thought');

  const file = { name: 'may.csv', text: csv(`${ALICE},5,USDC,base,MAY,`), options: {} };
  await send({ kind: 'command', command: { name: 'open-file', file } });
  await button(page, 'Replace the draft').click();
  await expect(page.getByLabel('Payout rows')).toHaveValue(file.text);

  const place = { screen: 'transfers' } as const;
  await send({ kind: 'notice', notice: { title: 'Look', body: '', needsSomeone: true, place } });
  await page.getByRole('log').getByRole('link', { name: 'Look' }).click();
  await expect(heading).toHaveText('Transfers');
  await expect(page.getByRole('log')).toBeEmpty();

  await send({ kind: 'trouble', messages: ['Start Waybill again (waybill sync).'], locked: [] });
  await expect(page.getByText('Start Waybill again.', { exact: true })).toBeVisible();
});

test('two long notices fit a low window, the menu has the sidebar’s order, and a new home needs no terminal', async ({
  openDesk,
}) => {
  const page = await openDesk();
  test.skip(!page.url().startsWith('http:'), 'Only a browser has a stream to tap.');
  await page.setViewportSize({ width: 1280, height: 720 });
  const send = await tapEvents(page);

  await expect(page.getByRole('navigation', { name: 'Screens' }).getByRole('link')).toHaveText(
    SCREEN_NAMES.filter((name) => name !== 'approvals').map((name) => new RegExp(`^${name}`, 'i')),
  );

  await goTo(page, 'Settings');
  await page.getByRole('tab', { name: 'Home' }).click();
  await button(page, 'Set up a testnet home').click();
  await expect(page.getByRole('main')).toContainText('choose File › Open Another Home');
  await expect(page.getByRole('main')).not.toContainText('waybill open');

  const body = 'It could not be delivered, and its money can be refunded now. '.repeat(3);
  for (const month of ['March', 'April']) {
    const title = `Not all delivered: Contractors and suppliers of ${month}.csv`;
    const place = { screen: 'refunds' } as const;
    await send({ kind: 'notice', notice: { title, body, needsSomeone: true, place } });
  }
  const notices = page.getByRole('log').locator('> *');
  await expect(notices).toHaveCount(2);
  for (const notice of await notices.all()) await expect(notice).toBeInViewport({ ratio: 1 });
});
