import { addressOf } from '../support/practice.ts';
import { sdnXml } from '../support/sdn.ts';
import { expect, test } from './support/fixtures.ts';
import { ALICE } from './support/money.ts';
import { button, dropFile, expectAccessible, goTo, row, simulate } from './support/steps.ts';

test('a list is imported in Settings, stops a payment, and loses an address only when that is accepted', async ({
  openDesk,
}) => {
  const page = await openDesk();
  const other = addressOf('listed');
  async function importXml(addresses: string[]): Promise<void> {
    await goTo(page, 'Settings');
    await page.getByRole('tab', { name: 'Screening' }).click();
    const choosing = page.waitForEvent('filechooser');
    await button(page, 'Import').click();
    await (await choosing).setFiles({
      name: 'SDN.XML',
      mimeType: 'text/xml',
      buffer: Buffer.from(sdnXml(addresses)),
    });
  }

  await importXml([ALICE, other]);
  await expect(row(page, "OFAC's list")).toContainText('Current');

  await dropFile(
    page,
    'payouts.csv',
    `recipient,amount,token,chain,reference\n${ALICE},5,USDC,base,A-1`,
  );
  await simulate(page);
  await expect(row(page, 'A-1')).toContainText('Listed');
  await expect(page.locator('main')).toContainText(/Screening\s*Listed/);

  await importXml([other]);
  await expect(row(page, "OFAC's list")).toContainText('Unchecked');
  await expectAccessible(page);
  await button(page, 'Accept').click();
  await button(page, 'Accept the shorter list').click();
  await expect(row(page, "OFAC's list")).toContainText('Current');

  await page.getByRole('tab', { name: 'Audit' }).click();
  await expect(row(page, 'took addresses off a list')).toContainText(ALICE);
});
