import { encodeFunctionData, erc20Abi } from 'viem';
import { expect, test } from './support/fixtures.ts';
import { ALICE, BOB, usdc, usdcOf } from './support/money.ts';
import { button, expectAccessible, goTo } from './support/steps.ts';

test("a deposit address's money is sent on, and once that expires is refunded elsewhere", async ({
  openDesk,
  practice,
}) => {
  await practice.controls.setSolver('off');
  const address = await practice.controls.depositAddress(ALICE);
  const data = encodeFunctionData({
    abi: erc20Abi,
    functionName: 'transfer',
    args: [address, usdc('25')],
  });
  await practice.sendAs('base', 'treasury', { to: practice.token('base', 'USDC'), data });

  const page = await openDesk();
  const dialog = page.getByRole('dialog');
  async function confirmWith(reason: string): Promise<void> {
    await expect(button(dialog, 'Confirm and sign')).toBeDisabled();
    await dialog.getByLabel('Reason').fill(reason);
    await expectAccessible(page);
    await button(dialog, 'Confirm and sign').dblclick();
    await expect(dialog).toContainText('It went through');
    await button(dialog, 'Done').click();
  }

  await goTo(page, 'Investigate');
  await page.getByLabel('What to investigate').fill(address);
  await page.keyboard.press('Enter');
  await button(page, 'Create the intent…').click();
  await confirmWith('Ticket 1');

  await practice.controls.advance(620_000);
  await button(page, 'Other steps').click();
  await page.getByRole('menuitem', { name: 'Refund to another address…' }).click();
  await dialog.getByLabel('Refund to').fill(BOB);
  await confirmWith('The customer has a new wallet');

  expect(await usdcOf(practice, 'base', BOB)).toBe(usdc('25'));
  await expect(page.getByRole('region', { name: 'Diagnosis' })).toContainText(`was paid to ${BOB}`);
});
