import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { mnemonicNew } from '@ton/crypto';
import { encryptKeystoreJson } from 'ethers';
import { TronWeb } from 'tronweb';
import { generatePrivateKey, privateKeyToAccount } from 'viem/accounts';
import { parseRequest, typedDataOf } from '../../src/shared/approval.ts';
import { LEDGER_PATH, LEDGER_TRON_PATH, startLedger } from '../support/ledger.ts';
import { editConfig } from './support/config.ts';
import { expect, test } from './support/fixtures.ts';
import { ALICE, BOB, usdc, usdcOf } from './support/money.ts';
import {
  button,
  csv,
  dropFile,
  expectAccessible,
  goTo,
  row,
  sendButton,
  simulate,
} from './support/steps.ts';

const PASSPHRASE = ' spaces are part of it ';

test('a new key pays once its approver has signed and it is unlocked', async ({
  electron,
  openDesk,
  practice,
  faults,
}) => {
  test.skip(electron !== null, "Playwright cannot answer the system's dialog for saving.");
  const page = await openDesk();
  const dialog = page.getByRole('dialog');
  const payroll = page.getByRole('article', { name: 'payroll' });
  const finance = privateKeyToAccount(generatePrivateKey());

  async function addAccount(kind: string, fields: Record<string, string>): Promise<void> {
    await button(page, 'Add an account').click();
    await page.getByRole('menuitem', { name: kind }).click();
    for (const [label, text] of Object.entries(fields))
      await dialog.getByLabel(label, { exact: true }).fill(text);
    await page.keyboard.press('Enter');
    await expect(page.getByRole('article', { name: fields.Name })).toContainText(kind);
    await expect(dialog).toBeHidden();
  }

  await test.step('adds accounts, and reads a policy', async () => {
    await goTo(page, 'Settings');
    await addAccount('Watch only', { Name: 'support', Address: BOB });
    await addAccount('Keystore', {
      Name: 'payroll',
      Passphrase: PASSPHRASE,
      'Passphrase again': PASSPHRASE,
    });
    await expect(payroll).toContainText('Locked');

    const { accounts } = JSON.parse(readFileSync(join(practice.home, 'config.json'), 'utf8'));
    await practice.mint('base', 'USDC', accounts.payroll.address, usdc('1000'));
    await practice.sendAs('base', 'keeper', { to: accounts.payroll.address, value: 10n ** 17n });

    const policy = {
      limits: [{ token: 'USDC', perTransfer: '500' }],
      approvals: { above: '100', required: 1, approvers: { finance: finance.address } },
    };
    editConfig(practice.home, ({ accounts, defaults }) => {
      Object.assign(accounts.payroll!, { policy });
      defaults.account = 'payroll';
    });
    await expect(payroll).toContainText('Spends at most 500.00 USDC a transfer');
  });

  await test.step('is held to the policy, and gathers an approval', async () => {
    await dropFile(page, 'payroll.csv', csv(`${ALICE},600,USDC,base,PAY-1,`));
    await simulate(page);
    await expect(page.getByRole('alert')).toContainText('policy refuses this');

    await button(page, 'Edit the file').click();
    await page.getByLabel('Payout rows').fill(csv(`${ALICE},200,USDC,base,PAY-1,`));
    await simulate(page);
    await sendButton(page).click();
    await expect(page.getByRole('alert')).toContainText('0 of the 1 approval');
    await expectAccessible(page);

    const saving = page.waitForEvent('download');
    await button(page, 'Save the request').click();
    const request = parseRequest(readFileSync(await (await saving).path(), 'utf8'));
    request.signatures.push(await finance.signTypedData(typedDataOf(request.message)));

    const approvals = page.getByRole('region', { name: 'Approvals' });
    await approvals.locator('input[type=file]').setInputFiles({
      name: 'signed.json',
      mimeType: 'application/json',
      buffer: Buffer.from(JSON.stringify(request)),
    });
    await expect(approvals).toContainText('Signed by finance');
    await page.reload();
    await expect(approvals).toContainText('1 of 1 approval given');
  });

  await test.step('waits for the key, and then pays', async () => {
    const before = await usdcOf(practice, 'base', ALICE);
    await sendButton(page).click();
    await button(page, 'Unlock payroll').click();
    await dialog.getByLabel('Passphrase').fill(PASSPHRASE);
    await button(dialog, 'Unlock').click();
    await expect
      .poll(() => usdcOf(practice, 'base', ALICE), { intervals: [100] })
      .toBe(before + usdc('200'));
  });

  await test.step('tests the signer, locks it, and verifies the trail', async () => {
    await goTo(page, 'Settings');
    await button(payroll, 'Test the signer').click();
    await expect(payroll).toContainText('The signer works');
    await expectAccessible(page);
    await button(payroll, 'Lock').click();
    await expect(payroll).toContainText('Locked');

    await page.getByRole('tab', { name: 'Audit' }).click();
    await expect(row(page, 'added the approval of')).toBeVisible();
    await button(page, 'Verify').click();
    await expect(page.getByText('The trail is whole')).toBeVisible();
    await expectAccessible(page);
  });

  // A browser logs each refusal by its HTTP status.
  expect(faults.splice(0).filter((fault) => !fault.includes('status of 400'))).toEqual([]);
});

test.describe('with TON', () => {
  test.use({ ton: true });

  test('a Ledger, a private key, a keystore file and their Tron and Solana keys are added and tested', async ({
    electron,
    openDesk,
    faults,
  }) => {
    test.skip(electron !== null, 'The stand-in for the Ledger is reached by rewriting a request.');
    const page = await openDesk();
    const dialog = page.getByRole('dialog');
    const fill = (label: string, text: string) =>
      dialog.getByLabel(label, { exact: true }).fill(text);
    const [onDevice, pasted, inFile] = [
      generatePrivateKey(),
      generatePrivateKey(),
      generatePrivateKey(),
    ];

    async function start(kind: string, name: string) {
      await button(page, 'Add an account').click();
      await page.getByRole('menuitem', { name: kind }).click();
      await fill('Name', name);
      return page.getByRole('article', { name, exact: true });
    }

    const { state: device, port: speculosPort, close } = await startLedger(onDevice);
    await page.route(/keys\/(ledgerAccounts|addLedger)/, (route) =>
      route.continue({
        postData: { json: { ...route.request().postDataJSON().json, speculosPort } },
      }),
    );
    await goTo(page, 'Settings');
    await expect(row(page, 'WAYBILL_ECO_API_KEY')).toContainText('Not set');

    const cold = await start('Ledger', 'cold');
    Object.assign(device, { mode: 'locked', accepts: 0 });
    await button(dialog, 'Read its accounts').click();
    await expect(dialog.getByRole('alert')).toContainText('The Ledger is locked');
    device.mode = 'ready';
    await button(dialog, 'Read its accounts').click();
    await dialog.getByRole('radio', { name: LEDGER_PATH }).check();
    await button(dialog, 'Confirm on the Ledger').click();
    await expect(dialog.getByRole('alert')).toContainText('declined on the Ledger');
    await expectAccessible(page);
    device.accepts = 2;
    await button(dialog, 'Confirm on the Ledger').click();
    await expect(cold).toContainText(privateKeyToAccount(onDevice).address);
    await button(cold, 'Test the signer').click();
    await expect(cold).toContainText('The signer works');

    Object.assign(device, { mode: 'tron', accepts: 1 });
    await button(cold, 'Add a Tron address').click();
    await button(dialog, 'Read its accounts').click();
    await dialog.getByRole('radio', { name: LEDGER_TRON_PATH }).check();
    await button(dialog, 'Confirm on the Ledger').click();
    await expect(dialog).toBeHidden();
    await expect(cold).toContainText(`${TronWeb.address.fromPrivateKey(onDevice.slice(2))}`);
    await button(cold, 'Test the signer').click();
    await expect(cold).toContainText('To test its Ethereum key, open that app');
    await close();

    const both = await start('Keystore', 'both');
    await dialog.getByText('A private key').click();
    await fill('Private key', pasted);
    await fill('Passphrase', PASSPHRASE);
    await fill('Passphrase again', PASSPHRASE);
    await fill('TON mnemonic', (await mnemonicNew()).join(' '));
    await expectAccessible(page);
    await button(dialog, 'Import the key').click();
    await expect(both).toContainText(privateKeyToAccount(pasted).address);
    await button(both, 'Test the signer').click();
    await expect(both).toContainText('Unlock the key, then test it again');
    await button(both, 'Unlock').click();
    await fill('Passphrase', PASSPHRASE);
    await button(dialog, 'Unlock').click();
    await button(both, 'Test the signer').click();
    await expect(both).toContainText('with that of its TON wallet');

    const old = await start('Keystore', 'old');
    const { address } = privateKeyToAccount(inFile);
    const text = await encryptKeystoreJson({ address, privateKey: inFile }, 'short', {
      scrypt: { N: 1024 },
    });
    await dialog.getByText('A keystore file').click();
    await dialog
      .locator('input[type=file]')
      .setInputFiles({ name: 'UTC--old', mimeType: '', buffer: Buffer.from(text) });
    await fill('Its passphrase', 'short');
    await button(dialog, 'Import the key').click();
    await expect(old).toContainText(address);

    await button(old, 'Add a Tron or Solana key').click();
    await dialog.getByText('Solana', { exact: true }).click();
    await fill('Key or recovery phrase', `${'abandon '.repeat(11)}about`);
    await fill('Index', '1');
    await fill('The keystore’s passphrase', 'short');
    await expectAccessible(page);
    await button(dialog, 'Import the key').click();
    await expect(old).toContainText('Hh8QwFUA6MtVu1qAoq12ucvFHNwCcVTV7hpWjeY1Hztb');

    const [onTron, onSolana] = [
      'TUEZSdKsoDHQMeZwihtdoBiN46zxhGWYdH',
      'HAgk14JpMQLgt6rVgv7cBQFJWFto5Dqxi472uT3DKpqk',
    ];
    const watched = await start('Watch only', 'watched');
    await fill('Address', onTron);
    await button(dialog, 'Add the account').click();
    await button(watched, 'Set a Tron or Solana address').click();
    await fill('Address', onSolana);
    await button(dialog, 'Save the address').click();
    await expect(watched).toContainText(new RegExp(`On Tron${onTron}.*On Solana${onSolana}`));

    expect(faults.splice(0).filter((fault) => !/status of (400|503)/.test(fault))).toEqual([]);
  });
});
