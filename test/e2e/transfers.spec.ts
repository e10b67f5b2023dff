import { editConfig } from './support/config.ts';
import { expect, test } from './support/fixtures.ts';
import { ALICE, BOB, CAROL } from './support/money.ts';
import {
  button,
  csv,
  dropFile,
  expectAccessible,
  fact,
  goTo,
  pay,
  progress,
  row,
  sendButton,
  simulate,
} from './support/steps.ts';

test('support finds a transfer, and reads where its money went by keyboard alone', async ({
  openDesk,
  practice,
}) => {
  editConfig(practice.home, ({ chains }) => {
    chains.arbitrum!.explorer = 'https://explorer.example';
  });
  const page = await openDesk();
  await goTo(page, 'Transfers');
  await expect(page.getByText('No transfers yet')).toBeVisible();
  await expectAccessible(page);

  const rows = [
    `${ALICE},300,USDC,arbitrum,INV-1,Design work`,
    `${BOB},1000,USDC,arbitrum,INV-2,Design review`,
    `${CAROL},20,USDC,base,INV-3,Postage`,
  ];
  await pay(page, 'june.csv', csv(...rows));
  await expect(progress(page)).toContainText('3 delivered');
  await goTo(page, 'Transfers');
  const names = page.getByRole('table', { name: 'Transfers' }).getByRole('link');

  await test.step('sorts and filters', async () => {
    await button(page, 'Amount').click();
    await expect(names).toHaveText(['INV-2', 'INV-1', 'INV-3']);
    await expectAccessible(page);

    await page.getByLabel('Destination').selectOption('Base');
    await expect(names).toHaveText(['INV-3']);
    await page.reload();
    await expect(names).toHaveText(['INV-3']);

    await page.getByRole('combobox', { name: 'Status' }).selectOption('Refunded');
    await expect(page.getByText('No transfer matches')).toBeVisible();
    await page.getByRole('link', { name: 'Clear filters' }).click();
    await expect(names).toHaveText(['INV-3', 'INV-2', 'INV-1']);
  });

  await test.step('searches, and opens the second match', async () => {
    await page.keyboard.press('/');
    await page.keyboard.type('design');
    await expect(names).toHaveText(['INV-2', 'INV-1']);

    // Past six menus, two dates of four stops each, and three sortable headings.
    for (let stops = 0; stops < 18; stops++) await page.keyboard.press('Tab');
    await page.keyboard.press('ArrowDown');
    await page.keyboard.press('Enter');
  });

  await test.step('reads the books and the evidence', async () => {
    const detail = page.getByRole('dialog', { name: 'Transfer INV-1' });
    await expect(fact(detail, 'With the recipient')).toHaveText('300.00 USDC');
    await expect(fact(detail, 'Recipient')).toHaveText(ALICE);
    await expectAccessible(page);

    const link = await detail.getByRole('link', { name: 'Explorer' }).first().getAttribute('href');
    expect(link).toMatch(/^https:\/\/explorer\.example\/tx\/0x[0-9a-f]{64}$/);
    const hash = link!.slice(-66) as `0x${string}`;
    const { logs } = await practice.client('arbitrum').getTransactionReceipt({ hash });
    expect(logs.flatMap(({ topics }) => topics).join()).toContain(ALICE.slice(2).toLowerCase());

    // Electron's window may not read the clipboard.
    if (page.url().startsWith('http:')) {
      await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
      await button(detail, ALICE).press('Enter');
      await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).toBe(ALICE);
    }

    await page.keyboard.press('Escape');
    await expect(names.last()).toBeFocused();
  });
});

test('markup in a memo, a reference or a file name stays text', async ({ openDesk }) => {
  const markup = '<img src=x onerror=alert(1)><script>alert(2)</script>';
  const page = await openDesk();
  const injected = page.locator('img[src="x"], #root script, [role="dialog"] script, b');

  await dropFile(page, '<b>pay</b>.csv', csv(`${ALICE},1,USDC,base,<b>REF</b>,${markup}`));
  await simulate(page);
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('<b>pay</b>.csv');
  await expect(row(page, '<b>REF</b>')).toContainText(markup);
  await expect(injected).toHaveCount(0);

  await sendButton(page).click();
  await goTo(page, 'Transfers');
  await page.getByRole('link', { name: '<b>REF</b>' }).click();
  await expect(fact(page, 'Memo')).toHaveText(markup);
  await expect(injected).toHaveCount(0);
});

test('a long list draws only what is in sight, and scrolls to its last row', async ({
  openDesk,
}) => {
  const rows = Array.from({ length: 400 }, (_, n) => `${ALICE},${n + 1},USDC,base,R${n},`);
  const page = await openDesk();
  await dropFile(page, 'long.csv', csv(...rows));
  await simulate(page);
  await expect(sendButton(page)).toBeVisible();

  await goTo(page, 'Transfers');
  await expect(page.getByText('400 in all')).toBeVisible();
  await page.getByRole('link', { name: 'R399' }).hover();
  await page.mouse.wheel(0, 100_000);

  await expect(page.getByRole('link', { name: 'R0', exact: true })).toBeInViewport();
  expect(await page.getByRole('row').count()).toBeLessThan(50);
});
