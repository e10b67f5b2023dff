import { readFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import { addressOf } from '../support/practice.ts';
import { editConfig } from './support/config.ts';
import { nextDownload } from './support/download.ts';
import { ALICE, BOB, OPENING_BALANCE, TREASURY, usdc, usdcOf } from './support/money.ts';
import {
  button,
  csv,
  dropFile,
  expectAccessible,
  goTo,
  progress,
  row,
  sendButton,
  simulate,
} from './support/steps.ts';
import { expect, test } from './support/team.ts';

const REASON = 'The invoice for INV-1 says 1,250';

const payouts = (amount: string): string =>
  csv(
    `${ALICE},${amount},USDC,base,INV-1,March retainer`,
    `${UNSERVED_RECIPIENT},900,USDC,arbitrum,INV-2,`,
  );

const approvals = (page: Page) => page.getByRole('region', { name: 'Approvals' });

async function openFromInbox(page: Page, name: string): Promise<void> {
  await page.getByRole('navigation').getByRole('link', { name: 'Approvals' }).click();
  await page.getByRole('link', { name }).click();
}

test('an operator proposes, one approver rejects, two approve the corrected batch, and support refunds a row', async ({
  practice,
  team,
  signInAs,
  ageSessions,
  faults,
}) => {
  const treasury = (): Promise<bigint> => usdcOf(practice, 'base', TREASURY);
  await team.store.journal.record([
    { kind: 'contact_saved', contact: ALICE, name: 'Alice Studio' },
  ]);
  editConfig(practice.home, ({ accounts }) => {
    const policy = { approvals: { above: '1000', required: 2, users: 'any' } };
    Object.assign(accounts.treasury!, { policy });
  });
  const olga = await signInAs('Olga', 'operator', 'approver');
  const ann = await signInAs('Ann', 'approver');
  const ben = await signInAs('Ben', 'approver');

  await test.step('the operator submits a batch, and cannot approve it herself', async () => {
    await dropFile(olga, 'march.csv', payouts('12500'));
    await simulate(olga);
    await button(olga, 'Submit 13,400.00 USDC in 2 transfers for approval').click();
    await expect(olga.getByText('Olga submitted this batch')).toBeVisible();

    await openFromInbox(olga, 'march.csv');
    await expect(olga.getByText('You proposed or changed this batch')).toBeVisible();
    await expect(button(olga, /^Approve/)).toBeHidden();
  });

  await test.step('an approver sees whom it pays, and rejects it', async () => {
    await goTo(ann, 'Approvals');
    await expect(row(ann, 'march.csv')).toContainText(/13,400.00 USDC.*Olga.*0 of 2.*You/);
    await expectAccessible(ann);

    await ann.getByRole('link', { name: 'march.csv' }).click();
    await expect(row(ann, 'INV-1')).toContainText(/March retainer.*Alice Studio.*12,500.00/);
    await button(ann, 'Reject…').click();
    await ann.getByLabel('Reason').fill(REASON);
    await button(ann, 'Reject the batch').click();
    await expect(ann.getByRole('alert')).toContainText('Ann rejected this batch');
    await expect(ann.getByRole('dialog')).toBeHidden();
  });

  await test.step('the operator finds the reason, and corrects the file', async () => {
    await goTo(olga, 'Overview');
    await expect(olga.getByRole('region', { name: 'Needs you' })).toContainText(`Ann: ${REASON}`);
    await olga.getByRole('link', { name: 'Open the batch' }).click();
    await expect(olga.getByRole('alert')).toContainText(REASON);

    await button(olga, 'Edit the file').click();
    await olga.getByLabel('Payout rows').fill(payouts('1250'));
    await simulate(olga);
    await button(olga, 'Submit 2,150.00 USDC in 2 transfers for approval').click();
  });

  await test.step('one approval, after a fresh passkey, sends nothing', async () => {
    await ageSessions();
    await openFromInbox(ann, 'march.csv');
    await expect(
      ann.getByText(/INV-1 is now 1,250.00 USDC.*It was 12,500.00 USDC, to the same address/),
    ).toBeVisible();
    await expectAccessible(ann);

    await button(ann, 'Approve 2,150.00 USDC in 2 transfers').click();
    await button(ann, 'Use my passkey').click();
    await expect(approvals(olga)).toContainText('Approved by Ann');
    expect(await treasury()).toBe(OPENING_BALANCE);
  });

  await test.step('the second sends it', async () => {
    await openFromInbox(ben, 'march.csv');
    await expect(ben.getByText('Yours is the last approval')).toBeVisible();

    // A page cannot tell a lost request from a lost answer.
    await ben.route('**/approvals/**', (route) => route.abort());
    await button(ben, /^Approve 2,150.00/).click();
    await expect(ben.getByText('It may have gone ahead all the same')).toBeVisible();
    await expect(ben.getByText('This moved no money')).toBeHidden();
    await ben.unrouteAll();

    await button(ben, /^Approve 2,150.00/).click();
    await button(ben, 'Use my passkey').click();

    await expect(progress(ben)).toContainText('1 delivered');
    await expect(row(olga, 'INV-2')).toContainText('In flight');
    expect(await usdcOf(practice, 'base', ALICE)).toBe(usdc('1250'));
  });

  await test.step('support finds the row that no solver filled, and refunds it', async () => {
    await practice.controls.advance(8 * 86_400);
    const sam = await signInAs('Sam', 'support');
    await goTo(sam, 'Investigate');
    await sam.getByLabel('What to investigate').fill('INV-2');
    await sam.keyboard.press('Enter');
    // The rejected batch had the same reference.
    await row(sam, 'Refundable').getByRole('link').click();

    await button(sam.getByRole('region', { name: 'Diagnosis' }), 'Simulate the refund').click();
    await button(sam, /^Refund .* USDC/).click();
    await button(sam, 'Done').click();
    await expect(row(olga, 'INV-2')).toContainText('Refunded');
    expect(await treasury()).toBe(OPENING_BALANCE - usdc('1250'));
  });

  expect(faults.splice(0).filter((fault) => !/status of 400|ERR_FAILED/.test(fault))).toEqual([]);
});

test('on a desk with no server, approvers sign with their keys: a file, and a batch', async ({
  practice,
  openDesk,
}) => {
  const page = await openDesk();
  await goTo(page, 'Batches');
  await expect(page.getByRole('navigation')).not.toContainText('Approvals');

  const approvers = { finance: addressOf('finance'), legal: addressOf('legal') };
  editConfig(practice.home, ({ accounts }) => {
    const policy = { approvals: { above: '100', required: 2, approvers } };
    Object.assign(accounts.treasury!, { policy });
    for (const [name, address] of Object.entries(approvers))
      Object.assign(accounts, { [name]: { address, signer: { kind: 'practice' } } });
  });
  await expect(page.getByRole('navigation')).toContainText('Approvals');

  async function save(label: string | RegExp) {
    const saving = nextDownload(page);
    await button(page, label).click();
    const buffer = readFileSync(await (await saving).path());
    return { name: 'request.json', mimeType: 'application/json', buffer };
  }

  await dropFile(page, 'rent.csv', csv(`${BOB},700,USDC,base,RENT-1,`));
  await simulate(page);
  await expect(page.getByText('No system user of this computer is named')).toBeVisible();
  const request = await save('Save the request');

  await page.getByRole('link', { name: 'Review as approver' }).click();
  await button(page, 'Sign with “finance”').click();
  await expect(approvals(page)).toContainText('Signed by finance');

  await goTo(page, 'Approvals');
  await page.getByRole('link', { name: 'Sign a request’s file' }).click();
  await page.locator('main input[type=file]').setInputFiles(request);
  await expect(page.getByRole('main').getByRole('listitem')).toContainText(`700.00 USDC to ${BOB}`);
  await page.getByRole('combobox', { name: 'Sign with' }).click();
  await page.getByRole('option', { name: 'legal' }).click();
  const signed = await save('Approve 1 transfer and save');
  await expectAccessible(page);

  await goTo(page, 'Batches');
  await page.getByRole('link', { name: 'rent.csv' }).click();
  await approvals(page).locator('input[type=file]').setInputFiles(signed);
  await expect(approvals(page)).toContainText('2 of 2 approvals given');
  await sendButton(page).click();
  await expect(progress(page)).toContainText('1 delivered');
  expect(await usdcOf(practice, 'base', BOB)).toBe(usdc('700'));
});
