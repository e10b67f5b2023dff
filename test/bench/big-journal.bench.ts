import { mkdtempSync, renameSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { journalPath } from '../../src/main/hosts/home-folder.ts';
import { test } from '../e2e/support/fixtures.ts';
import { button, goTo } from '../e2e/support/steps.ts';
import { fillJournal, referenceOf } from './support/fill-journal.ts';
import { compareCalls } from './support/journal-calls.ts';
import { report, type Sight, timeUntil } from './support/stopwatch.ts';

const SMALL = 100_000;
const BIG = 1_000_000;
const ROUNDS = 3;

const CHARTS: Sight = ['.recharts-label-list', '%'];
const DELIVERED: Sight = ['dt', 'in 30 days ·'];
const QUEUE: Sight = ['main li', 'Recipient not paid'];
const TOP = 'tr[aria-rowindex="2"]';

test('a journal of 1,000,000 transfers, against one of 100,000', async ({ openDesk, practice }) => {
  test.setTimeout(3_600_000);
  using cleanUp = new DisposableStack();

  function filledHome(count: number): string {
    const home = mkdtempSync(join(tmpdir(), 'waybill-'));
    cleanUp.defer(() => rmSync(home, { recursive: true }));
    console.log(
      `${count} transfers were migrated in ${fillJournal(journalPath(home), count).toFixed(1)} s.`,
    );
    return home;
  }

  const [small, big] = [filledHome(SMALL), filledHome(BIG)];
  await compareCalls(small, big);

  renameSync(journalPath(big), journalPath(practice.home));
  const samples: [string, number][] = [];
  // A new process each round, so that SQLite's own cache starts empty.
  for (let round = 0; round < ROUNDS; round++)
    samples.push(...(await timeScreens(await openDesk())));
  report(samples);
});

async function timeScreens(page: Page): Promise<[string, number][]> {
  const samples: [string, number][] = [];
  const link = (name: string) => page.getByRole('navigation').getByRole('link', { name });

  async function time(step: string, act: () => Promise<unknown>, ...sights: Sight[]) {
    samples.push([step, await timeUntil(page, act, ...sights)]);
  }

  // From a screen that is not measured, with nothing in the page's cache.
  for (const [step, sight] of [
    ['Open the Overview', DELIVERED],
    ['Open the Overview, with charts', CHARTS],
  ] as const) {
    await goTo(page, 'Refunds');
    await page.reload();
    await page.getByText('Nothing to reclaim now').waitFor();
    await time(step, () => link('Overview').click(), QUEUE, sight);
  }

  await time('Open Transfers', () => link('Transfers').click(), [TOP, referenceOf(BIG)]);
  await page.locator(TOP).hover();
  await time('Scroll to the last row', () => page.mouse.wheel(0, 100_000_000), [
    `tr[aria-rowindex="${BIG + 1}"]`,
    referenceOf(1),
  ]);
  await time('Sort by status', () => button(page, 'Status').click(), [TOP, 'Refunded']);

  const filtered: Sight = [`table:not([aria-rowcount="${BIG + 1}"]) ${TOP}`, 'BENCH-'];
  await time(
    'Filter by destination',
    () => page.getByLabel('Destination').selectOption('Base'),
    filtered,
  );

  await goTo(page, 'Refunds');
  await goTo(page, 'Transfers');
  const search = page.getByLabel('Search transfers');
  const [one, another] = [referenceOf(314_159), referenceOf(271_828)];
  await search.focus();
  await time('Search, one match', () => page.keyboard.insertText(one), [TOP, one]);
  await time('Search, all match', () => search.fill('bench'), [
    'main [role="status"]',
    'Over 10,000 matches',
  ]);

  await page.keyboard.press('ControlOrMeta+k');
  await page.locator('[aria-label="Search everything"]:focus').waitFor();
  await time('Search in the palette', () => page.keyboard.insertText(another), [
    '[role="option"]',
    another,
  ]);
  return samples;
}
