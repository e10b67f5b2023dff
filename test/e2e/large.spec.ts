import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from './support/fixtures.ts';
import { ALICE, BOB, OPENING_BALANCE, TREASURY, usdc, usdcOf } from './support/money.ts';
import {
  button,
  csv,
  dropFile,
  expectAccessible,
  fact,
  goTo,
  progress,
  row,
  sendButton,
  simulate,
} from './support/steps.ts';

test.use({ protocols: ['eco', 'relay', 'cctp'] });

test('5,000,000 USDC costs only gas by default, and a large row is sent in parts', async ({
  openDesk,
  practice,
}) => {
  const page = await openDesk();
  const rails = page.getByRole('region', { name: 'Rails' });
  const amount = page.getByLabel('Amount they receive');

  await test.step('Compose shows the free rail beside the faster one', async () => {
    await goTo(page, 'Compose');
    await page.getByRole('combobox', { name: 'Recipient' }).fill(ALICE);
    await page.getByLabel('Destination').selectOption('arbitrum');
    await amount.fill('500');
    await rails.getByText('Fastest').click();
    await expect(rails).toContainText(
      /CCTP at a slower speed costs [\d.]+ USDC less, but .* Relay ranks first/,
    );

    await rails.getByText('Cheapest').click();
    await expect(rails).toContainText('EcoBest for the time');
    await amount.fill('5,000,000');
    await expect(fact(page, 'Leaves Base')).toHaveText(/^.5,000,000.00 USDC$/);
    await expect(fact(page, 'Fee')).toHaveText('None');
    await expect(rails.getByRole('radio', { name: /arrives/ }).first()).toContainText(
      /CCTP.*No refund.*on the destination/,
    );
    await expect(rails.getByRole('radio', { name: /arrives/ }).nth(1)).toContainText(
      /\d s[\d,.]+ USDC/,
    );
    await expectAccessible(page);

    await page.getByLabel('Deliver within').selectOption('30');
    await expect(fact(page, 'Fee')).toHaveText(/\d USDC/);

    await page.getByLabel('Pay from').selectOption('auto');
    await page.getByLabel('Send a test first').fill('10');
    await expect(fact(page, 'Leaves Arbitrum')).toBeVisible();
    await expect(page.getByText('10.00 USDC, then 4,999,990.00 USDC')).toBeVisible();
  });

  await test.step('the review offers a cheaper origin, and a split', async () => {
    await dropFile(page, 'wire.csv', csv(`${BOB},200000,USDC,arbitrum,WIRE-1,`));
    await page.getByLabel('Deliver within').selectOption('30');
    await expectAccessible(page);
    await simulate(page);

    await expect(page.getByText('already holds enough on Arbitrum')).toBeVisible();
    await expectAccessible(page);
    await button(page, 'Pay from the cheapest chains').click();
    await expect(row(page, 'WIRE-1')).not.toContainText('Base');

    await page.getByLabel('Send a test first').fill('10');
    await page.getByLabel('Send the rest').selectOption('2');
    await button(page, 'Split and simulate').click();
    await expect(sendButton(page)).toHaveText('Send 200,000.00 USDC in 3 transfers');
  });

  await test.step('each part says what it waits for', async () => {
    await practice.client('arbitrum').setAutomine(false);
    await sendButton(page).click();
    await expect(row(page, 'part 3 of 3')).toContainText('After part 1');
    await expectAccessible(page);
    await row(page, 'part 3 of 3').getByRole('link').first().click();
    await expect(page.getByText('It waits for part 1 to be delivered')).toBeVisible();
    await page.keyboard.press('Escape');

    await practice.client('arbitrum').setAutomine(true);
    await practice.client('arbitrum').mine({ blocks: 1 });
    await expect(progress(page)).toContainText('3 delivered');
    expect(await usdcOf(practice, 'arbitrum', BOB)).toBe(usdc('200000'));
    expect(await usdcOf(practice, 'base', TREASURY)).toBe(OPENING_BALANCE);
  });

  await test.step('Settings keeps the times and the size', async () => {
    await goTo(page, 'Settings');
    await page.getByRole('tab', { name: 'Rails' }).click();
    await expect(page.getByLabel('Cost of waiting an hour')).toHaveValue('15');
    await page.getByLabel('Deliver within').fill('5');
    await page.keyboard.press('Enter');
    await expect(page.getByText('Saved')).toBeVisible();

    await page.getByRole('tab', { name: 'Limits' }).click();
    await page.getByLabel('Large transfer').fill('250000');
    await page.keyboard.press('Enter');
    await expect(page.getByText('Saved')).toBeVisible();

    expect(JSON.parse(readFileSync(join(practice.home, 'config.json'), 'utf8'))).toMatchObject({
      routing: { costPerHour: '15', withinSeconds: 300 },
      large: { above: '250000' },
    });
  });
});
