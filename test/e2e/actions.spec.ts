import type { Locator, Page } from '@playwright/test';
import { type Address, encodeFunctionData, erc20Abi, erc4626Abi, parseAbi } from 'viem';
import { runCli } from '../support/cli.ts';
import { addressOf, type Practice } from '../support/practice.ts';
import { addAction, card, composeTo, field, fill, paste } from './support/cards.ts';
import { expect, test } from './support/fixtures.ts';
import { expectNoInjection, MARKUP } from './support/markup.ts';
import { ALICE, BOB, CAROL, usdc, usdcOf, vaultOf } from './support/money.ts';
import { button, expectAccessible, fact, goTo, progress, sendButton } from './support/steps.ts';

const BOARD = addressOf('notice board');
const BOARD_ABI = parseAbi([
  'function post((address to, string note)[] entries, bool urgent)',
  'function count() view returns (uint256)',
]);

const preview = (page: Page): Locator => page.getByRole('region', { name: 'Preview' });
const holdings = (scope: Page | Locator): Locator =>
  scope.getByRole('list', { name: 'Simulated holdings' });

/** For a recipient who held nothing before. A few seconds' interest is less than a millionth. */
async function expectAsSimulated(practice: Practice, recipient: Address): Promise<void> {
  const { transfers } = (await runCli(practice.home, 'list', '--status', 'delivered', '--json'))
    .json;
  const changes = transfers[0].simulation.changes.filter(({ holder }: any) => holder === recipient);
  expect(changes).toHaveLength(1);

  const [{ token: address, delta }] = changes;
  const held = await practice
    .client('arbitrum')
    .readContract({ address, abi: erc20Abi, functionName: 'balanceOf', args: [recipient] });
  expect(Math.abs(Number(held - BigInt(delta)))).toBeLessThan(Number(delta) / 1e6);
  expect(await usdcOf(practice, 'arbitrum', recipient)).toBe(0n);
}

test('an operator builds swap then lend, and the recipient gets what was simulated', async ({
  openDesk,
  practice,
}) => {
  let page = await openDesk();

  await test.step('is offered only what the destination allows', async () => {
    await goTo(page, 'Compose');
    await expect(page.getByText('Base has no markets')).toBeVisible();
    await button(page, 'Add an action').click();
    await expect(page.getByRole('menuitem')).toHaveText([
      /^Transfer/,
      /^Split/,
      /^Approve/,
      /^Call/,
    ]);
    await expectAccessible(page);
    await page.keyboard.press('Escape');
  });

  await test.step('finds each error on its card, and reorders by keyboard', async () => {
    await composeTo(page, ALICE, '250000');
    const lend = await addAction(page, 'Lend');
    await expect(field(lend, 'Amount')).toBeFocused();
    const swap = await addAction(page, 'Swap');

    await button(page, 'Add and review').click();
    await expect(field(swap, 'Into')).toBeFocused();
    await fill(swap, { Into: 'DAI', 'Slippage, at most': '0.3' });
    await expect(swap.getByRole('alert')).toContainText('uniswap has no pool');

    await button(page, 'Move action 2 up').press('Enter');
    await expect(button(card(page, 'Action 1: Swap'), 'Move action 1 up')).toBeFocused();
    await expect(fact(page, 'Simulation')).toHaveText('Passed');
  });

  await test.step('finds the cards again after a restart', async () => {
    await goTo(page, 'Positions');
    await expect(page.getByText('add a Lend or a Deposit')).toBeVisible();

    page = await openDesk();
    await goTo(page, 'Compose');
    await expect(field(page, 'Slippage, at most')).toHaveValue('0.3');
    await expect(fact(preview(page), 'Takes').first()).toHaveText('250,000.00 USDC');
    await expect(holdings(page)).toContainText(new RegExp(`${ALICE}\\+249,9.* aDAI`));
    await expectAccessible(page);
  });

  await test.step('reads the actions whole before signing', async () => {
    await button(page, 'Add and review').click();
    await expect(fact(page, 'Goes into actions')).toHaveText('250,000.00 USDC');
    await expect(fact(page, 'Recipients receive')).toHaveCount(0);
    await expect(fact(page, 'At least')).toHaveText([/ DAI$/, / aDAI$/]);
    await expect(holdings(page)).toContainText(ALICE);
    await sendButton(page).click();
  });

  await expect(progress(page)).toContainText('1 delivered');
  await expectAsSimulated(practice, ALICE);

  await page.getByRole('table', { name: 'Transfers' }).getByRole('link').click();
  await expect(fact(page, 'With the recipient')).toContainText('aDAI');
  await expect(page.getByRole('table', { name: 'Simulated balance changes' })).toContainText(
    'aDAI',
  );
});

test('deposit then stake lands what was simulated, and falls back once the vault is paused', async ({
  openDesk,
  practice,
}) => {
  const page = await openDesk();
  const dialog = page.getByRole('dialog');

  await test.step('builds it, saves it as a recipe, and sends it', async () => {
    await composeTo(page, ALICE, '1000');
    await addAction(page, 'Deposit');
    const call = await addAction(page, 'Call');
    await fill(call, { Contract: 'staking', Function: 'stake(uint256 amount)' });
    await field(call, 'amount is given as').selectOption('A token amount');
    await fill(call, { 'Token to forward': 'staking' });
    await expect(holdings(page)).toContainText('svUSDC');

    await button(page, 'Save as a recipe').click();
    await field(dialog, 'Name').fill(MARKUP);
    await page.keyboard.press('Enter');
    await expect(dialog).toBeHidden();

    await button(page, 'Add and review').click();
    await sendButton(page).click();
    await expect(progress(page)).toContainText('1 delivered');
    await expectAsSimulated(practice, ALICE);
  });

  await test.step('loads the recipe, and must name the fallback that it asks for', async () => {
    await composeTo(page, BOB, '500');
    await button(page, 'Recipes').click();
    await expect(dialog).toContainText(`${MARKUP}Deposit → Call`);
    await expectNoInjection(page);
    await button(dialog, `Load ${MARKUP}`).click();

    await page.getByLabel('Hand the plain USDC to a fallback address').check();
    await button(page, 'Add and review').click();
    await expect(field(page, 'Fallback')).toBeFocused();
    await fill(page, { Fallback: CAROL });
    await expect(preview(page)).toContainText(CAROL);

    await button(page, 'Recipes').click();
    await button(dialog, `Remove ${MARKUP}`).click();
    await expectAccessible(page);
    await button(dialog, 'Remove for good').click();
    await expect(dialog).toContainText('No recipes yet');
    await button(dialog, 'Close').click();
  });

  await test.step('learns why it fell back, and where the money is', async () => {
    await practice.controls.setSolver('off');
    await button(page, 'Add and review').click();
    await expect(page.getByRole('article')).toContainText(CAROL);
    await sendButton(page).click();
    await expect(progress(page)).toContainText('1 in flight');

    await practice.sendAs('arbitrum', 'market keeper', {
      to: vaultOf(practice),
      data: encodeFunctionData({ abi: parseAbi(['function setPaused(bool)']), args: [true] }),
    });
    await practice.controls.setSolver('normal');

    await page.getByRole('table', { name: 'Transfers' }).getByRole('link').click();
    await expect(dialog.getByRole('alert')).toContainText(`500.00 USDC on Arbitrum${CAROL}`);
    await expect(dialog).toContainText(/The actions did not run: action 1/);
    await expectAccessible(page);
    expect(await usdcOf(practice, 'arbitrum', CAROL)).toBe(usdc('500'));
  });
});

test('pasted calls become cards, and one that gives nothing back needs the tick', async ({
  openDesk,
  practice,
}) => {
  const page = await openDesk();
  await composeTo(page, ALICE, '100');

  // Omni's form: the vault may take 10 USDC, and gives its shares to a stranger.
  const target = vaultOf(practice);
  const callData = encodeFunctionData({
    abi: erc4626Abi,
    functionName: 'deposit',
    args: [usdc('10'), BOB],
  });
  await paste(page, 'Paste a list', {
    calls: [{ target, data: callData }],
    expenses: [
      { spender: target, token: practice.token('arbitrum', 'USDC'), amount: `${usdc('10')}` },
    ],
  });
  await expect(card(page, 'Action 2: Raw call')).toContainText(callData);

  // A contract that does nothing, and so takes any call.
  await practice.client('arbitrum').setCode({ address: BOARD, bytecode: '0x00' });
  const call = await addAction(page, 'Call');
  await paste(page, 'Paste an ABI', BOARD_ABI);
  await button(call, 'Add to entries').click();
  await fill(call, { Contract: BOARD, 'to address': 'executor', 'note string': MARKUP });

  const split = await addAction(page, 'Split');
  await fill(split, { 'Payee 2': CAROL, 'Share 2': '40' });
  await expect(split.getByRole('alert')).toContainText('must add up to 100 percent');
  await expectAccessible(page);
  await fill(split, { 'Share 1': '60' });

  await button(page, 'Add and review').click();
  await expect(page.getByRole('article')).toContainText(`post([[the executor, ${MARKUP}]], false)`);
  await expect(page.getByRole('article')).toContainText(callData);
  await expect(holdings(page)).toContainText(`${CAROL}+36.00 USDC`);
  await expectNoInjection(page);
  await expectAccessible(page);

  await expect(page.getByRole('alert')).toContainText('1 call that gives nothing back');
  await expect(sendButton(page)).toBeDisabled();
  await page.getByLabel('I have checked 1 risky transfer').check();
  await expect(sendButton(page)).toBeEnabled();
});
