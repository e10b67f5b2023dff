import { transfer } from '../../src/main/chains/evm/erc20.ts';
import { runCli } from '../support/cli.ts';
import { addressOf } from '../support/practice.ts';
import { lookAlikeOf } from './support/addresses.ts';
import { expect, test } from './support/fixtures.ts';
import { expectNoInjection, MARKUP } from './support/markup.ts';
import { ALICE, BOB, CAROL, usdc, usdcOf } from './support/money.ts';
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

test('risky recipients head the review, and nothing is sent until they are vouched for', async ({
  openDesk,
  practice,
}) => {
  const safe = addressOf('safe');
  await practice.client('base').setCode({ address: safe, bytecode: '0x00' });
  await practice.sendAs(
    'base',
    'treasury',
    transfer(practice.token('base', 'USDC'), CAROL, usdc('30')),
  );
  await runCli(practice.home, 'recover');
  const page = await openDesk();
  await pay(page, 'march.csv', csv(`${ALICE},40,USDC,base,MARCH,`));
  await expect(progress(page)).toContainText('1 delivered');

  const rows = [
    `${lookAlikeOf(ALICE)},900,USDC,base,POISONED,`,
    `${practice.token('ethereum', 'DAI')},5,USDC,ethereum,CONTRACT,`,
    `${safe},6,USDC,arbitrum,SAFE,`,
    `${ALICE},40,USDC,base,APRIL,`,
    `${BOB},7,USDC,base,ONE,`,
    `${BOB},7,USDC,base,TWO,`,
    `${CAROL},33,USDC,base,CORRECTED,`,
  ];
  await dropFile(page, 'april.csv', csv(...rows));
  await page.getByLabel('Solver reward').fill('50');
  await simulate(page);

  await expect(page.getByRole('alert')).toContainText([
    '1 look-alike address',
    '1 recipient who may be paid already',
    '1 token contract',
    '1 missing contract',
  ]);
  await expect(page.getByText(/1 repeat of a recent payment, 1 repeat within/)).toContainText(
    '2 high fees and 4 new recipients',
  );
  await expect(page.getByRole('table', { name: 'Transfers' }).getByRole('row')).toContainText([
    'Look-alike',
    'Token',
    'No contract',
    'Paid lately',
    'New',
    'Repeat',
  ]);
  await expect(sendButton(page)).toBeDisabled();
  await expectAccessible(page);

  await page.getByRole('link', { name: 'SAFE' }).click();
  await expect(page.getByRole('dialog')).toContainText('The fee is high');
  await page.keyboard.press('Escape');

  await page.getByLabel('I have checked 4 risky transfers').check();
  await sendButton(page).click();
  await expect.poll(() => usdcOf(practice, 'base', BOB)).toBe(usdc('14'));
});

test('support names a recipient, leaves a note and saves a filter, all kept as text', async ({
  openDesk,
}) => {
  const page = await openDesk();
  const names = page.getByRole('table', { name: 'Transfers' }).getByRole('link');
  const detail = page.getByRole('dialog', { name: 'Transfer INV-1' });
  const naming = page.getByRole('dialog', { name: /address/ });
  await pay(page, 'june.csv', csv(`${ALICE},30,USDC,base,INV-1,`, `${CAROL},8,USDC,base,INV-2,`));
  await goTo(page, 'Transfers');

  await test.step('names the recipient, and copies its address without a permission', async () => {
    await page.getByRole('link', { name: 'INV-1' }).click();
    await button(detail, 'Name the recipient').click();
    await naming.getByLabel('Name').fill(MARKUP);
    await page.keyboard.press('Enter');
    await expect(fact(detail, 'Recipient')).toHaveText(`${MARKUP} ${ALICE}`);
    await expect(naming).toBeHidden();

    await page.evaluate(() => {
      navigator.clipboard.writeText = () => Promise.reject(new Error('Permission denied.'));
    });
    await fact(detail, 'Recipient').getByRole('button').click();
    await expect(page.getByRole('tooltip')).toHaveText('Copied');
    await detail.getByLabel('New note').press('ControlOrMeta+v');
    await expect(detail.getByLabel('New note')).toHaveValue(ALICE);
    await expect(page.getByRole('tooltip')).toBeHidden();
  });

  await test.step('leaves a note, and saves the search that finds it', async () => {
    await detail.getByLabel('New note').fill(`Chased twice ${MARKUP}`);
    await page.keyboard.press('Escape');
    await expect(detail).toBeHidden();
    await page.getByRole('link', { name: 'INV-1' }).click();
    await expect(detail.getByLabel('New note')).toHaveValue(`Chased twice ${MARKUP}`);
    await detail.getByLabel('New note').press('ControlOrMeta+Enter');
    await expect(detail.getByRole('article')).toContainText(`Chased twice ${MARKUP}`);
    await expectAccessible(page);
    await expectNoInjection(page);
    await page.keyboard.press('Escape');

    await page.getByLabel('Search transfers').fill('chased');
    await button(page, 'Save this filter').click();
    await page.getByRole('dialog').getByLabel('Name').fill(MARKUP);
    await page.keyboard.press('Enter');
    await page.getByRole('link', { name: 'Clear filters' }).click();
    await page.reload();
    await expect(names).toHaveText(['INV-2', 'INV-1']);

    await page
      .getByRole('list', { name: 'Saved filters' })
      .getByRole('link', { name: MARKUP })
      .click();
    await expect(names).toHaveText(['INV-1']);
    await expect(row(page, 'INV-1')).toContainText(MARKUP);
    await expectAccessible(page);
    await expectNoInjection(page);

    await button(page, `Remove ${MARKUP}`).click();
    await expect(page.getByRole('list', { name: 'Saved filters' })).toBeHidden();
  });

  await test.step('names a look-alike only after confirming it, then removes it', async () => {
    const form = page.getByRole('dialog', { name: /payee/ });
    await goTo(page, 'Payees');
    await button(page, 'Add a payee').click();
    await form.getByRole('textbox', { name: 'Address' }).fill(lookAlikeOf(ALICE));
    await form.getByLabel('Name').fill('Twin');
    await page.keyboard.press('Enter');
    await expect(form.getByRole('alert')).toContainText(`like ${ALICE} (${MARKUP})`);
    await expectAccessible(page);

    await form.getByLabel('I have confirmed every digit').check();
    await button(form, 'Save the payee').click();
    await button(page, 'Edit').click();
    await form.getByLabel('Name').fill('Impostor');
    await page.keyboard.press('Enter');
    await expect(form).toBeHidden();

    await goTo(page, 'Payees');
    await expectNoInjection(page);
    await page.getByLabel('Search the payees').fill('impost');
    await expect(page.getByRole('table').getByRole('link')).toHaveText(['Impostor']);
    await expectAccessible(page);
    await page.getByRole('link', { name: 'Impostor' }).click();
    await confirm(page, 'Remove', 'Remove the payee');
    await expect(page.getByRole('table').getByRole('link')).toHaveText([MARKUP]);
  });

  await test.step('picks the name in Compose, and sees the whole address', async () => {
    await goTo(page, 'Compose');
    const recipient = page.getByRole('combobox', { name: 'Recipient' });
    await recipient.pressSequentially('onerror');
    await expect(page.getByRole('listbox')).toContainText(MARKUP);
    await expectAccessible(page);

    await page.keyboard.press('Enter');
    await expect(recipient).toHaveValue(ALICE);
    await expectNoInjection(page);
  });
});
