import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Locator, Page } from '@playwright/test';
import { editConfig } from './support/config.ts';
import { startFaultyNode } from './support/faulty-node.ts';
import { expect, test } from './support/fixtures.ts';
import { ALICE } from './support/money.ts';
import { button, confirm, expectAccessible, fact, goTo, row } from './support/steps.ts';

async function openTab(page: Page, name: string): Promise<void> {
  await page.getByRole('tab', { name }).click();
}

/** Fills in fields by their labels, and presses Enter in the last. */
async function submit(scope: Page | Locator, fields: Record<string, string>): Promise<void> {
  const inputs = Object.keys(fields).map((name) => scope.getByRole('textbox', { name }));

  for (const [index, text] of Object.values(fields).entries()) await inputs[index]!.fill(text);
  await inputs.at(-1)!.press('Enter');
}

test('a chain, its nodes and the limits are set from the screen, and take hold at once', async ({
  openDesk,
  practice,
  faults,
}) => {
  const saved = () => JSON.parse(readFileSync(join(practice.home, 'config.json'), 'utf8'));
  const { id, rpc, tokens } = practice.config.chains.arbitrum!;
  const spare = await startFaultyNode(rpc[0]!);
  await using _ = { [Symbol.asyncDispose]: spare.stop };
  editConfig(practice.home, ({ chains }) => delete chains.arbitrum);

  const page = await openDesk();
  const dialog = page.getByRole('dialog');
  await goTo(page, 'Settings');

  await test.step('adds a chain, and never sees the key in its URL again', async () => {
    await openTab(page, 'Chains');
    await button(page, 'Add a chain').click();
    await submit(dialog, { Name: 'base', 'Node URL': `${spare.url}/SECRET` });
    await expect(dialog.getByRole('alert')).toContainText('There is already a "base"');
    await expectAccessible(page);
    // A browser logs each refusal by its HTTP status.
    expect(faults.splice(0).filter((fault) => !fault.includes('status of 400'))).toEqual([]);

    await submit(dialog, { Name: 'arbitrum' });
    await expect(row(page, new URL(spare.url).host)).toContainText('Healthy');
    expect(await page.content()).not.toContain('SECRET');
  });

  await test.step('replaces a node that has gone silent', async () => {
    spare.fault = 'silent';
    await button(page, 'Add a node').click();
    await submit(dialog, { 'Node URL': rpc[0]! });
    await expect(page.getByRole('link', { name: 'Arbitrum' })).toContainText('1 node down');
    await expectAccessible(page);

    await confirm(page, `Remove ${new URL(spare.url).host}`, 'Remove the node');
    await expect(page.getByRole('link', { name: 'Arbitrum' })).toContainText('Healthy');
    // A read that was under way as the only node fell silent is answered with 503.
    expect(faults.splice(0).filter((fault) => !fault.includes('status of 503'))).toEqual([]);
  });

  await test.step('adds its token, explorer and gas cap', async () => {
    await button(page, 'Add a token').click();
    await submit(dialog, { Symbol: 'USDC', 'Contract address': tokens.USDC!.address });
    await expect(dialog).toBeHidden();
    await submit(page, { Explorer: 'https://explorer.example', 'Gas price cap': '40.5' });

    await expect(page.getByText('Saved', { exact: true })).toBeVisible();
    expect(saved().chains.arbitrum).toMatchObject({
      id,
      rpc,
      tokens: { USDC: tokens.USDC },
      maxFeeGwei: 40.5,
    });
  });

  await test.step('sets the default origin, the reward and the limits', async () => {
    await openTab(page, 'Accounts');
    await page.getByLabel('Pay from').selectOption('Ethereum');
    await button(page, 'Save').click();
    await expect.poll(() => saved().defaults.fromChain).toBe('ethereum');
    await expectAccessible(page);

    await openTab(page, 'Rails');
    await submit(page, { 'Time to deliver': '99999999999999' });
    await expect(page.getByText('Give 30 to 43,200 minutes.')).toBeVisible();
    await submit(page, { 'Solver reward': '0.29', 'Time to deliver': '45' });
    await expect.poll(() => saved().rails.eco).toMatchObject({ rewardBps: 29, fillSeconds: 2_700 });
    await expectAccessible(page);

    await openTab(page, 'Limits');
    await submit(page, { 'Fee warning': '0.075' });
    await expect(page.getByLabel('Fee warning')).toHaveAccessibleDescription(/two decimals/);
    await expectAccessible(page);
    await submit(page, { 'Fee warning': '0.07' });
    await expect.poll(() => saved().fees).toEqual({ maxBps: 100, minCap: '0.5', warnBps: 7 });
  });

  await goTo(page, 'Compose');
  await page.getByRole('combobox', { name: 'Recipient' }).fill(ALICE);
  await page.getByLabel('Amount they receive').fill('100');
  await page.getByLabel('Destination').selectOption('Base');
  await expect(fact(page, 'Leaves Ethereum')).toHaveText('−100.29 USDC');
  await expect(page.getByText('The fee of 0.29 USDC is more than 0.07%')).toBeVisible();
});

test('the third-party notices open from Settings', async ({ openDesk, electron }) => {
  test.skip(electron !== null, "The window opens them in the system's viewer.");
  const page = await openDesk();
  await goTo(page, 'Settings');

  const opening = page.context().waitForEvent('page');
  await page.getByRole('link', { name: 'Third-party notices' }).click();
  await expect((await opening).locator('pre')).toContainText('SIL OPEN FONT LICENSE');
});
