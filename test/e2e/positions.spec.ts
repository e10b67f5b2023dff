import { type Address, encodeFunctionData, erc20Abi, parseAbi } from 'viem';
import { addressOfOwn } from '../../src/main/chains/evm/own-contracts.ts';
import type { EvmChainConfig } from '../../src/shared/families/evm.ts';
import type { Practice } from '../support/practice.ts';
import { field } from './support/cards.ts';
import { editConfig } from './support/config.ts';
import { expect, test } from './support/fixtures.ts';
import { TREASURY, usdc, usdcIn, usdcOf, vaultOf } from './support/money.ts';
import {
  button,
  confirm,
  expectAccessible,
  fact,
  goTo,
  pay,
  progress,
  row,
} from './support/steps.ts';

const LEND = JSON.stringify({
  transfers: [
    {
      recipient: TREASURY,
      amount: '5000',
      token: 'USDC',
      chain: 'arbitrum',
      actions: [{ do: 'lend', amount: 'all' }],
    },
  ],
});

/** A position that the journal knows nothing of. */
async function depositElsewhere(practice: Practice, receiver: Address): Promise<void> {
  const vault = vaultOf(practice);
  const abi = parseAbi(['function deposit(uint256, address)']);

  await practice.sendAs('arbitrum', 'market keeper', {
    to: practice.token('arbitrum', 'USDC'),
    data: encodeFunctionData({
      abi: erc20Abi,
      functionName: 'approve',
      args: [vault, usdc('700')],
    }),
  });
  await practice.sendAs('arbitrum', 'market keeper', {
    to: vault,
    data: encodeFunctionData({ abi, args: [usdc('700'), receiver] }),
  });
}

test('an operator deploys what actions need, lends, withdraws once and sends the proceeds on', async ({
  openDesk,
  practice,
}) => {
  const arbitrum = practice.client('arbitrum');
  const address = addressOfOwn('ActionEntry');
  await arbitrum.setCode({ address, bytecode: '0x' });
  await arbitrum.setNonce({ address, nonce: 0 });
  await depositElsewhere(practice, TREASURY);
  const vault = vaultOf(practice);
  editConfig(
    practice.home,
    ({ chains }) => delete (chains.arbitrum as EvmChainConfig).markets['usdc-vault'],
  );

  const page = await openDesk();
  const dialog = page.getByRole('dialog');

  await test.step('adds a market, and removes another', async () => {
    await goTo(page, 'Settings');
    await page.getByRole('tab', { name: 'Chains' }).click();
    await page.getByRole('link', { name: /^Arbitrum/ }).click();
    await button(page, 'Add a market').click();
    await field(dialog, 'Name').fill('usdc-vault');
    await field(dialog, 'Contract address').fill(vault);
    await expectAccessible(page);
    await button(dialog, 'Add the market').click();
    await expect(row(page, 'usdc-vault')).toContainText('Vault');

    await confirm(page, 'Remove staking', 'Remove the market');
    await expect(row(page, 'staking')).toBeHidden();
  });

  await test.step('deploys the missing contract, warned that it is unaudited', async () => {
    await expect(row(page, 'ActionEntry')).toContainText('Missing');

    await button(page, 'Deploy the missing').click();
    await expect(dialog).toContainText(/ETH in gas.*unaudited/);
    await expectAccessible(page);
    await button(dialog, 'Deploy 1 contract').click();
    await expect(row(page, 'ActionEntry')).toContainText('Deployed');
  });

  await test.step('sees each position, and what is unknown of it', async () => {
    await pay(page, 'lend.json', LEND);
    await expect(progress(page)).toContainText('1 delivered');
    await goTo(page, 'Positions');
    await expect(row(page, 'USDC in aave').getByRole('cell').nth(3)).toHaveText('5,000.00 USDC');
    await expect(row(page, 'USDC in usdc-vault').getByRole('cell').nth(3)).toHaveText('Unknown');
    await expect(fact(page, 'Principal, where known')).toHaveText('5,000.00 USDC');
    await expectAccessible(page);
  });

  const before = await usdcOf(practice, 'arbitrum', TREASURY);

  await test.step('withdraws all, and follows it to its block', async () => {
    await button(page, 'Withdraw USDC in aave').click();
    await field(dialog, 'Amount').fill('9000');
    await expect(dialog).toContainText('more than the position is worth');
    await field(dialog, 'Amount').fill('1200');
    await expect(button(dialog, 'Withdraw 1,200.00 USDC')).toBeEnabled();
    await expectAccessible(page);

    await arbitrum.setAutomine(false);
    await button(dialog, 'All').click();
    await button(dialog, /^Withdraw all/).dblclick();
    await expect(dialog).toContainText('waiting for a block');
    await arbitrum.setAutomine(true);
    await arbitrum.mine({ blocks: 1 });
    await expect(dialog).toContainText('USDC withdrawn');
  });

  const arrived = (await usdcOf(practice, 'arbitrum', TREASURY)) - before;
  expect(arrived).toBeGreaterThanOrEqual(usdc('4999.999999'));
  expect(usdcIn(await dialog.getByRole('status').innerText())).toBe(arrived);

  await button(dialog, 'Send it on').click();
  await expect(field(page, 'Pay from')).toHaveValue('arbitrum');
  expect(usdc(await field(page, 'Amount they receive').inputValue())).toBe(arrived);
});
