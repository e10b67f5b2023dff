import { UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import { editConfig } from './support/config.ts';
import { type FaultyNode, startFaultyNode } from './support/faulty-node.ts';
import { test as base, expect } from './support/fixtures.ts';
import { ALICE, usdc, usdcOf } from './support/money.ts';
import {
  csv,
  dropFile,
  expectAccessible,
  fact,
  pay,
  progress,
  row,
  sendButton,
  simulate,
} from './support/steps.ts';

const test = base.extend<{ arbitrum: FaultyNode }>({
  arbitrum: async ({ practice }, use) => {
    const node = await startFaultyNode(practice.config.chains.arbitrum!.rpc[0]!);
    editConfig(practice.home, ({ chains }) => {
      chains.arbitrum!.rpc = [node.url];
    });

    await use(node);
    await node.stop();
  },
});

test('a batch that could not be simulated says so, and is sent only with consent', async ({
  arbitrum,
  openDesk,
  practice,
}) => {
  arbitrum.fault = 'no-simulation';
  const page = await openDesk();
  await dropFile(page, 'blind.csv', csv(`${ALICE},30,USDC,arbitrum,BLIND,`));
  await simulate(page);

  await expect(fact(page, 'Simulation')).toHaveText('Could not simulate');
  await expect(row(page, 'BLIND')).toContainText('Could not simulate');
  await expect(sendButton(page)).toBeDisabled();
  await expectAccessible(page);

  await page.getByLabel('Send without a simulation').check();
  await sendButton(page).click();
  await expect(progress(page)).toContainText('1 delivered');
  expect(await usdcOf(practice, 'arbitrum', ALICE)).toBe(usdc('30'));
});

test('a transfer keeps its status while its chain is silent, and is marked stale', async ({
  arbitrum,
  openDesk,
}) => {
  const page = await openDesk();
  await pay(page, 'waiting.csv', csv(`${UNSERVED_RECIPIENT},30,USDC,arbitrum,WAITING,`));
  await expect(row(page, 'WAITING')).toContainText('In flight');

  arbitrum.fault = 'silent';
  await expect(row(page, 'WAITING')).toContainText(/In flight\s*Stale/);
  await expect(page.getByText('Sending or tracking is held up')).toBeVisible();
  await expectAccessible(page);

  arbitrum.fault = 'none';
  await expect(row(page, 'WAITING')).not.toContainText('Stale');
  await expect(page.getByText('Sending or tracking is held up')).toBeHidden();
});

test.describe(() => {
  test.use({ protocols: ['eco', 'trails'] });

  test('a row whose service is down is held, says why, and is moved to another rail', async ({
    openDesk,
    practice,
  }) => {
    const page = await openDesk();
    await dropFile(
      page,
      'mixed.csv',
      `recipient,amount,token,chain,reference,rail\n${ALICE},300,USDC,arbitrum,HELD,trails\n${ALICE},20,USDC,base,SOUND,\n`,
    );
    await simulate(page);
    await expect(sendButton(page)).toBeEnabled();
    await practice.controls.setService('trails', { mode: 'fail' });
    await sendButton(page).click();

    await expect(row(page, 'SOUND')).toContainText('Delivered');
    await expect(row(page, 'HELD')).toContainText(/Planned\s*Held/);
    await expect(page.getByText(/1 by Trails: .*HTTP 5/)).toBeVisible();
    await expectAccessible(page);

    await page.getByRole('button', { name: 'Move to another rail' }).click();
    await expect(progress(page)).toContainText('2 delivered');
    expect(await usdcOf(practice, 'arbitrum', ALICE)).toBe(usdc('300'));
  });
});

test('a page that loses the desk says so, and catches up once it is back', async ({
  openDesk,
  faults,
}) => {
  const page = await openDesk();
  test.skip(!page.url().startsWith('http:'), 'Only a browser reaches the desk over HTTP.');
  const lost = page.getByText('This page has lost touch with Waybill');

  await page.route('**/rpc/events', (route) => route.abort());
  await page.reload();
  await expect(lost).toBeVisible();
  await pay(page, 'unseen.csv', csv(`${ALICE},30,USDC,arbitrum,UNSEEN,`));

  await page.unroute('**/rpc/events');
  await expect(lost).toBeHidden();
  await expect(progress(page)).toContainText('1 delivered');
  expect(page.url()).not.toContain('key=');
  const causes = faults.splice(0).map((fault) => fault.replace(/ http\S+$/, ''));
  expect(new Set(causes)).toEqual(new Set(['Failed to load resource: net::ERR_FAILED']));
});

test('a mainnet home says that its money is real, and has no practice controls', async ({
  openDesk,
  practice,
}) => {
  editConfig(practice.home, (config) => {
    Object.assign(config, { network: 'mainnet', accounts: {}, defaults: {} });
  });
  const page = await openDesk();

  await expect(page.getByRole('banner')).toContainText(/Mainnet\s*Payments are real/);
  await expect(page.getByRole('banner').getByRole('button')).toHaveCount(0);
  await expect(page.getByRole('link', { name: 'Go to Settings' })).toBeVisible();
  await expect(page.getByText('Simulate the example')).toHaveCount(0);
  await expectAccessible(page);
});
