import { addressOf } from '../support/practice.ts';
import { editConfig } from './support/config.ts';
import { expect, test } from './support/fixtures.ts';
import { ALICE, usdc, usdcOf } from './support/money.ts';
import {
  button,
  dropFile,
  expectAccessible,
  goTo,
  moveClock,
  pay,
  progress,
  row,
  sendButton,
  simulate,
} from './support/steps.ts';
import { test as teamTest } from './support/team.ts';

const STAFF = Array.from({ length: 150 }, (_, index) => ({
  name: `Employee ${index + 100}`,
  wallet: addressOf(`employee ${index}`) as string,
  salary: 2_000 + 25 * index,
}));

function payroll(month: string, staff: typeof STAFF): string {
  const lines = staff.map(
    ({ name, wallet, salary }) =>
      `${name},Engineering,${wallet},${salary},USDC,base,${month} ${name}`,
  );
  return ['Name,Cost centre,Wallet,Amount,Token,Chain,Reference', ...lines].join('\n');
}

test("the second month's review points at the changed wallet and the tenfold amount, and nothing else", async ({
  openDesk,
  practice,
}) => {
  const page = await openDesk();
  await pay(page, 'january.csv', payroll('JAN', STAFF));
  await expect(progress(page)).toContainText('150 delivered');
  await moveClock(page, '+30 days');

  const moved = { ...STAFF[1]!, wallet: ALICE };
  const tenfold = { ...STAFF[3]!, salary: 10 * STAFF[3]!.salary };
  await dropFile(page, 'february.csv', payroll('FEB', STAFF.with(1, moved).with(3, tenfold)));
  await simulate(page);

  const notices = page.locator('main [role=alert], main [role=status][data-tone]');
  await expect(notices).toHaveText([
    /^1 changed address.*"Employee 101" was paid at 0x/,
    /^1 unusual amount.*20,750.00 USDC is 10 times as much as the 2,075.00 USDC that "Employee 103"/,
  ]);
  await expect(row(page, 'FEB Employee 101')).toContainText('Engineering');
  await expect(sendButton(page)).toBeDisabled();
  await expectAccessible(page);

  await page.getByLabel('I have checked 1 risky transfer').check();
  await sendButton(page).click();
  await expect(progress(page)).toContainText('150 delivered');
  expect(await usdcOf(practice, 'base', ALICE)).toBe(usdc('2025'));
});

teamTest(
  'a new payee waits for a second person, and a dated invoice for the practice clock',
  async ({ signInAs, practice }) => {
    editConfig(practice.home, ({ accounts }) => {
      accounts.treasury.policy = {
        recipients: 'address-book',
        newAddresses: { secondPerson: true },
      };
    });
    const [olga, ada] = [
      await signInAs('Olga', 'operator', 'admin'),
      await signInAs('Ada', 'approver'),
    ];

    await goTo(olga, 'Payees');
    await button(olga, 'Add a payee').click();
    await olga.getByLabel('Name').fill('Alice Studio');
    await olga.getByLabel('Category').fill('Design');
    await olga.getByRole('textbox', { name: 'Address' }).fill(ALICE);
    await olga.getByLabel('Token').selectOption('USDC');
    await expectAccessible(olga);
    await button(olga, 'Save the payee').click();
    await expect(olga.getByText('The address on Base needs a second person')).toBeVisible();
    await expectAccessible(olga);

    const day = new Date(Date.now() + 3 * 86_400_000).toISOString().slice(0, 10);
    await dropFile(
      olga,
      'invoice.csv',
      `name,invoice_amount,invoice_currency,pay_date\nAlice Studio,1200,EUR,${day}`,
    );
    await olga.getByLabel('Dollars for one EUR').fill('1.085');
    await expect(button(olga, 'Simulate 1 transfer')).toBeEnabled();
    await simulate(olga);
    await expect(olga.getByRole('alert')).toContainText('needs a second person to confirm it');

    await ada.getByRole('navigation').getByRole('link', { name: 'Payees' }).click();
    await button(ada, 'Review').click();
    await ada.getByLabel('Alice Studio on Base').check();
    await expectAccessible(ada);
    await button(ada, 'Confirm 1 address').click();
    await expect(ada.getByRole('dialog')).toBeHidden();

    await button(olga, 'Simulate again').click();
    await expect(olga.getByText('1 EUR = 1.085 USD (given by the operator)')).toBeVisible();
    await expect(sendButton(olga)).toBeEnabled();
    await sendButton(olga).click();
    await expect(olga.getByText('Waiting for a pay date')).toBeVisible();
    expect(await usdcOf(practice, 'base', ALICE)).toBe(0n);

    await moveClock(olga, '+8 days');
    await expect(progress(olga)).toContainText('1 delivered');
    expect(await usdcOf(practice, 'base', ALICE)).toBe(usdc('1302'));

    await goTo(olga, 'Payees');
    await olga.getByRole('link', { name: 'Alice Studio' }).click();
    await expect(olga.getByText('1,302.00 USDC delivered, in 1 transfer')).toBeVisible();
    await olga.getByRole('tab', { name: 'History' }).click();
    await expect(row(olga, 'confirmed an address')).toContainText('Ada');
    await expectAccessible(olga);
  },
);
