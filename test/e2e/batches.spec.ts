import { hostname, userInfo } from 'node:os';
import { encodeFunctionData, erc20Abi, parseAbi } from 'viem';
import { WAVE_SIZE } from '../../src/main/chains/outbox.ts';
import { editConfig } from './support/config.ts';
import { expect, test } from './support/fixtures.ts';
import { ALICE, BOB, OPENING_BALANCE, TREASURY, usdc, usdcOf } from './support/money.ts';
import {
  button,
  confirm,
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

test('a double click pays once, and so does the same file dropped again', async ({
  openDesk,
  practice,
}) => {
  const page = await openDesk();
  const file = csv(`${ALICE},75,USDC,base,ONCE,`);

  await dropFile(page, 'once.csv', file);
  await simulate(page);
  await sendButton(page).dblclick();
  await expect(progress(page)).toContainText('1 delivered');

  await dropFile(page, 'once.csv', file);
  await simulate(page);
  await expect(page.getByText('This file has been sent before')).toBeVisible();

  await goTo(page, 'Batches');
  await expect(row(page, 'once.csv')).toContainText('1 of 1');
  await expectAccessible(page);
  expect(await usdcOf(practice, 'base', ALICE)).toBe(usdc('75'));
  expect(await usdcOf(practice, 'base', TREASURY)).toBe(OPENING_BALANCE - usdc('75'));
});

test('a row that repeats a payment is paid only once it is said to be new', async ({
  openDesk,
  practice,
}) => {
  const page = await openDesk();
  await pay(page, 'march.csv', csv(`${ALICE},40,USDC,base,,`));
  await expect(progress(page)).toContainText('1 delivered');

  await dropFile(page, 'april.csv', csv(`${ALICE},40,USDC,base,,`, `${BOB},5,USDC,base,,`));
  await simulate(page);
  await expect(page.getByText('Some rows repeat earlier payments')).toBeVisible();
  await expect(page.getByRole('list', { name: 'Problems' })).toContainText('line 2');
  await expectAccessible(page);

  await confirm(page, 'These are new payments', 'Simulate them as new payments');
  await sendButton(page).click();
  await expect(progress(page)).toContainText('2 delivered');
  expect(await usdcOf(practice, 'base', ALICE)).toBe(usdc('80'));
});

test('a batch that the account cannot cover shows its shortfall, and can only be discarded', async ({
  openDesk,
  practice,
}) => {
  const abi = parseAbi(['function addBlackList(address)']);
  await practice.sendAs('ethereum', 'issuer', {
    to: practice.token('ethereum', 'USDT'),
    data: encodeFunctionData({ abi, args: [BOB] }),
  });

  const page = await openDesk();
  const rows = [`${ALICE},60000000,USDC,base,A,`, `${BOB},40000250,USDC,base,B,`];
  await dropFile(page, 'too-much.csv', csv(...rows, `${BOB},5,USDT,ethereum,FROZEN-1,`));
  await simulate(page);

  await expect(page.getByRole('table', { name: 'What leaves' })).toContainText(
    'Short by 250.00 USDC',
  );
  const planned = page.getByRole('table', { name: 'Transfers' });
  await expect(row(planned, 'FROZEN-1').getByText('Frozen', { exact: true })).toBeVisible();
  await expect(sendButton(page)).toBeDisabled();
  await expectAccessible(page);

  await confirm(page, 'Discard', 'Discard 3 transfers');
  await expect(progress(page)).toContainText('Nothing was sent');

  await test.step('a draft names its payer after one of its chains leaves config.json', async () => {
    const origins = ['base', 'ethereum'].map((chain) => `${ALICE},5,USDC,${chain},${chain}`);
    const header = 'recipient,amount,token,chain,from_chain';
    await dropFile(page, 'two-origins.csv', [header, ...origins].join('\n'));
    await simulate(page);
    await expect(sendButton(page)).toBeEnabled();

    editConfig(practice.home, ({ chains }) => delete chains.ethereum);
    const reopened = await openDesk();
    await goTo(reopened, 'Batches');
    await reopened.getByRole('link', { name: 'two-origins.csv' }).click();
    await expect(reopened.getByText('With fees, at most')).toContainText('leaves treasury');
  });
});

test('an account with a past that the journal lacks pays only once that is acknowledged', async ({
  openDesk,
  practice,
}) => {
  const data = encodeFunctionData({ abi: erc20Abi, functionName: 'transfer', args: [BOB, 1n] });
  await practice.sendAs('base', 'treasury', { to: practice.token('base', 'USDC'), data });

  const page = await openDesk();
  await dropFile(page, 'restored.csv', csv(`${ALICE},15,USDC,base,A,`));
  await simulate(page);
  await expect(page.getByRole('alert')).toContainText('The journal may be behind the account');
  await expect(sendButton(page)).toBeDisabled();

  await confirm(page, 'Acknowledge the history', 'I have checked: allow payments');
  await expect(fact(page, 'Simulation')).toHaveText('Passed');
  await sendButton(page).click();
  await expect(progress(page)).toContainText('1 delivered');
  expect(await usdcOf(practice, 'base', ALICE)).toBe(usdc('15'));
});

test('a payment cancelled before it reaches a block leaves the money where it was', async ({
  openDesk,
  practice,
}) => {
  const base = practice.client('base');
  const waiting = async (): Promise<string[]> => {
    const { transactions } = await base.getBlock({
      blockTag: 'pending',
      includeTransactions: true,
    });
    return transactions.map(({ input }) => (input === '0x' ? 'empty' : 'payment'));
  };

  const page = await openDesk();
  await base.setAutomine(false);
  await pay(page, 'mistake.csv', csv(`${ALICE},500,USDC,base,A,`));
  await expect(progress(page)).toContainText('1 sending');
  await expect.poll(waiting).toContain('payment');

  await confirm(page, 'Cancel', 'Cancel 1 transfer');
  await expect(page.getByText('Asked to cancel 1 signed transfer')).toBeVisible();
  await expect(page.getByText('1 transfer may still be paid')).toBeVisible();
  await expect.poll(waiting).not.toContain('payment');
  await base.setAutomine(true);
  await practice.controls.advance(60);

  await expect(progress(page)).toContainText('1 failed');
  expect(await usdcOf(practice, 'base', TREASURY)).toBe(OPENING_BALANCE);
});

test('a batch signs nothing more while it is paused, or while a person decides to discard it', async ({
  openDesk,
  practice,
}) => {
  const base = practice.client('base');
  const wave = Array.from({ length: WAVE_SIZE }, (_, n) => `${ALICE},1,USDC,base,A${n},`);

  // With no blocks, the first wave stays unmined, and so the last row stays unsigned.
  const page = await openDesk();
  await base.setAutomine(false);
  const file = csv(...wave, `${BOB},9,USDC,base,LAST,`);
  await pay(page, 'two-waves.csv', file);
  await expect(progress(page)).toContainText(`${WAVE_SIZE} sending`);

  const paused = page.getByText('Paused, with 1 transfer unsigned');
  await button(page, 'Pause').click();
  await expect(paused).toBeVisible();
  await expect(page.getByText(`${userInfo().username}@${hostname()} paused it`)).toBeVisible();
  await expectAccessible(page);
  await button(page, 'Resume sending').click();
  await expect(paused).toBeHidden();

  await confirm(page, 'Discard', 'Go back');
  await expect(paused).toBeHidden();

  await button(page, 'Discard').click();
  await expect(paused).toBeVisible();
  await base.setAutomine(true);
  await expect(page.getByText(`${WAVE_SIZE} delivered`)).toBeVisible();
  await button(page, 'Discard 1 transfer').click();
  await expect(page.getByText('Discarded 1 unsigned transfer')).toBeVisible();
  await expect(progress(page)).toContainText(`${WAVE_SIZE} of ${WAVE_SIZE + 1} transfers`);
  expect(await usdcOf(practice, 'base', BOB)).toBe(0n);

  await pay(page, 'two-waves.csv', file);
  await expect(progress(page)).toContainText(`${WAVE_SIZE + 1} delivered`);
  await expect(progress(page)).not.toContainText('discarded');
  expect(await usdcOf(practice, 'base', BOB)).toBe(usdc('9'));
});
