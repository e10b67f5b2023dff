// Remakes the pictures in docs/images from a real run on a new practice network.
import { chromium, expect } from '@playwright/test';
import { launchOptions } from '../test/e2e/support/browser.ts';
import { browserHost } from '../test/e2e/support/host.ts';
import {
  button,
  csv,
  dropFile,
  goTo,
  inPracticeControls,
  row,
  simulate,
} from '../test/e2e/support/steps.ts';
import { addressOf, startPractice } from '../test/support/practice.ts';

const PAYOUTS = [
  ['18500.00', 'arbitrum', 'Hosting'],
  ['12400.00', 'ethereum', 'Audit'],
  ['6250.00', 'base', 'Design'],
  ['4800.00', 'arbitrum', 'Support'],
  ['3975.50', 'ethereum', 'Legal'],
  ['2274.50', 'base', 'Travel'],
].map(
  ([amount, chain, memo], n) =>
    `${addressOf(`payee ${n}`)},${amount},USDC,${chain},INV-${2041 + n},${memo}`,
);

await using cleanUp = new AsyncDisposableStack();

const practice = cleanUp.adopt(await startPractice({ only: null }), ({ stop }) => stop());
const browser = cleanUp.use(await chromium.launch(await launchOptions()));
const context = await browser.newContext({ viewport: { width: 1280, height: 720 } });
const { page } = cleanUp.adopt(await browserHost(context)(practice.home), ({ stop }) => stop());

await dropFile(page, 'march-payouts.csv', csv(...PAYOUTS));
await simulate(page);
await row(page, 'INV-2041').waitFor();
await shoot('batch');

await goTo(page, 'Overview');
await inPracticeControls(page, (controls) => button(controls, 'Run a practice day').click());
await page.getByText('The practice day is over').waitFor({ timeout: 120_000 });

// A new page has no notices, and reads the balances as the day left them.
await page.reload();
await page.getByText('7 days', { exact: true }).click();
await page.getByText('Delivered in 7 days').waitFor();
await page.getByText('Gas:').first().waitFor();
await expect(page.locator('.recharts-bar')).toHaveCount(3);
await shoot('overview');

async function shoot(name: string): Promise<void> {
  await page.mouse.move(0, 0);
  await page.screenshot({ path: `docs/images/${name}.png`, animations: 'disabled' });
}
