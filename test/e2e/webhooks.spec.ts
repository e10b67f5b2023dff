import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, test } from './support/fixtures.ts';
import { button, expectAccessible, goTo, row } from './support/steps.ts';

test('a webhook is added, enabled again and removed in Settings', async ({ openDesk }) => {
  let status = 410;
  await using endpoint = createServer((_, response) => response.writeHead(status).end());
  await once(endpoint.listen(0, '127.0.0.1'), 'listening');
  const origin = `http://127.0.0.1:${(endpoint.address() as AddressInfo).port}`;

  const page = await openDesk();
  await goTo(page, 'Settings');
  await page.getByRole('tab', { name: 'Webhooks' }).click();
  await button(page, 'Add a webhook').click();
  await page.getByRole('textbox', { name: 'URL' }).fill(`${origin}/T0KEN`);
  await page.getByRole('textbox', { name: 'Events' }).fill('transfer, alert.heartbeat');
  await button(page, 'Add the webhook').click();
  await expect(page.getByRole('dialog')).toContainText(/whsec_\S{44}/);
  await button(page, 'Done').click();

  await expect(row(page, origin)).toContainText('Disabled');
  await expect(page.locator('body')).not.toContainText(/whsec_|T0KEN/);
  await expectAccessible(page);

  await button(page, /^Deliveries to/).click();
  const log = page.getByRole('dialog');
  await expect(row(log, 'HTTP 410')).toContainText('Failing');
  await expectAccessible(page);
  status = 500;
  await button(log, 'Enable it').click();
  await expect(row(log, 'HTTP 500').first()).toContainText('Failing');
  await page.keyboard.press('Escape');
  await expect(row(page, origin)).toContainText('Failing');

  status = 200;
  await button(page, /^Deliveries to/).click();
  await button(log, 'Retry now').click();
  await expect(row(log, 'HTTP 200').first()).toContainText('Delivered');
  await page.keyboard.press('Escape');

  await button(page, /^Remove http/).click();
  await button(page, 'Remove the webhook').click();
  await expect(page.getByText('There are none. Add one')).toBeVisible();
});
