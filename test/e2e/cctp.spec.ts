import { toFunctionSelector } from 'viem';
import { evmContracts, OPERATOR_ROLE } from '../../src/main/practice/cctp/contracts.ts';
import { connectCctp } from '../support/practice-cctp.ts';
import { expect, test } from './support/fixtures.ts';
import { ALICE, BOB, usdc, usdcOf } from './support/money.ts';
import {
  button,
  dropFile,
  expectAccessible,
  goTo,
  row,
  sendButton,
  simulate,
} from './support/steps.ts';

test.use({ protocols: ['cctp'] });

test("an operator pays by CCTP, and support finishes a stranger's burn from its hash", async ({
  openDesk,
  practice,
}) => {
  const page = await openDesk();

  await dropFile(
    page,
    'payouts.csv',
    `recipient,amount,token,chain,reference\n${ALICE},2500,USDC,arbitrum,INV-1`,
  );
  await simulate(page);
  await expect(row(page, 'Arbitrum gas to complete 1 transfer')).toContainText(/\d ETH/);
  await expect(page.getByText('The rail gives no refunds')).toBeVisible();
  await sendButton(page).click();
  await expect(row(page, 'INV-1')).toContainText('Delivered');
  expect(await usdcOf(practice, 'arbitrum', ALICE)).toBe(usdc('2500'));

  const circle = connectCctp(practice);
  const tx = await circle.burnAs('stranger', {
    from: 'base',
    to: 'ethereum',
    burns: [{ recipient: BOB, amount: usdc('70') }],
  });
  await circle.attested('base', tx);

  await test.step('while Circle has paused the destination, nothing offers to complete it', async () => {
    const call = (name: string) =>
      practice.sendAs('ethereum', OPERATOR_ROLE, {
        to: evmContracts().transmitter,
        data: toFunctionSelector(name),
      });
    await call('pause()');
    await goTo(page, 'Investigate');
    await page.getByLabel('What to investigate').fill(tx);
    await page.keyboard.press('Enter');
    await page.getByRole('link', { name: 'Open the transfer' }).click();
    await expect(page.getByRole('dialog')).toContainText('Circle has paused CCTP');
    await expect(button(page, 'Complete…')).toBeHidden();

    await call('unpause()');
    await page.keyboard.press('Escape');
    await goTo(page, 'Overview');
    await page.reload();
  });

  await goTo(page, 'Investigate');
  await page.getByLabel('What to investigate').fill(tx);
  await page.keyboard.press('Enter');
  await expect(page.getByRole('region', { name: 'Diagnosis' })).toContainText(
    'Waiting to be completed',
  );
  await button(page, 'Complete the transfer…').click();

  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('Reason').fill('Ticket 7');
  await expectAccessible(page);
  await button(dialog, 'Confirm and sign').dblclick();
  await expect(dialog).toContainText('It went through');
  expect(await usdcOf(practice, 'ethereum', BOB)).toBe(usdc('70'));
});
