// Each signer pays on both chains, whose fronts check signatures with code of their own.

import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createKeyPairSignerFromPrivateKeyBytes, getAddressEncoder } from '@solana/kit';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { practiceKey } from '../../src/main/signers/practice.ts';
import { KEY_FAMILIES, type KeyFamily } from '../../src/shared/keys.ts';
import { finished, startCli } from '../support/cli.ts';
import { deskForEachTest, PAST_REWARD, usdc } from '../support/desk.ts';
import { PAST_EXPIRY } from '../support/expiring-desk.ts';
import { row } from '../support/files.ts';
import { eventTexts } from '../support/journal.ts';
import { KMS_ED25519_KEY, KMS_KEY, startKms, stubAwsCredentials } from '../support/kms.ts';
import { LEDGER_PATH, LEDGER_TRON_PATH, startLedger } from '../support/ledger.ts';
import { connectSolana } from '../support/practice-solana.ts';
import { connectTron } from '../support/practice-tron.ts';
import { createToken, findSoftHsm } from '../support/softhsm.ts';

const desk = deskForEachTest({ protocols: ['eco', ...KEY_FAMILIES] });

const TOKENS = { tron: 'USDT', solana: 'USDC' };

afterEach(() => void vi.unstubAllEnvs());

function switchSigner(signer: object): void {
  desk.configure(({ accounts }) => Object.assign(accounts[desk.role], { signer }));
}

function nameKey(family: KeyFamily, text: string) {
  return desk.api.settings.change({ kind: 'account-address', account: desk.role, family, text });
}

/** Funds the account's address on each chain, pays 100 of it away, and reads both balances. */
async function expectToPay(account: string, families: readonly KeyFamily[] = KEY_FAMILIES) {
  const chains = { tron: connectTron(desk.practice), solana: connectSolana(desk.practice) };
  const payer = (await desk.api.settings.read()).accounts.find(({ name }) => name === account)!;

  const file = [];
  for (const chain of families) {
    await chains[chain].mint(payer[chain]!, usdc('250'));
    await (chain === 'tron'
      ? chains.tron.ask('practice/addtrx', { address: payer.tron, sun: 100_000_000 })
      : chains.solana.setAccount(payer.solana!, { lamports: 10n ** 9n }));

    const recipient = chains[chain].newAddress();
    file.push(row({ recipient, chain, from_chain: chain, token: TOKENS[chain] }));
  }
  await desk.pay(file, 'delivered', { account });

  for (const [index, chain] of families.entries()) {
    const balances = [file[index]!.recipient, payer[chain]!].map((each) =>
      chains[chain].balance(each),
    );
    expect(await Promise.all(balances)).toEqual([usdc('100'), usdc('150')]);
  }
}

test("wallets' keys that are piped into a keystore pay, and show nowhere", async () => {
  const [tronKey, seed, passphrase] = [randomBytes(32), randomBytes(32), 'a long passphrase'];
  const { address } = await createKeyPairSignerFromPrivateKeyBytes(seed);
  const keypair = JSON.stringify([...seed, ...getAddressEncoder().encode(address)]);

  const args = ['keys', 'import', 'payroll', '--new-evm', '--tron', '--solana'];
  const child = startCli(desk.folder, args, { WAYBILL_PASSPHRASE: passphrase });
  child.stdin.end(`${tronKey.toString('hex')}\n${keypair}\n`);
  const { stdout, stderr } = await finished(child);
  expect(stdout).toContain(`${address} on Solana`);

  await desk.api.keys.unlock({ name: 'payroll', passphrase });
  await expectToPay('payroll');

  const files = readdirSync(desk.folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => readFileSync(join(parentPath, name)));
  const all = Buffer.concat([...files, Buffer.from(stdout + stderr + eventTexts(desk.folder))]);
  const secrets = [tronKey, seed].flatMap((key) => [key, key.toString('hex'), key.join()]);

  expect(all.includes('"kind":"transaction_signed"')).toBe(true);
  expect([...secrets, passphrase].filter((secret) => all.includes(secret))).toEqual([]);
});

test('keys in AWS KMS pay, and an address that has paid cannot be replaced', async () => {
  const [kms, other] = [
    await startKms(practiceKey(desk.role)),
    await startKms(practiceKey('other')),
  ];
  onTestFinished(() => void [kms.close(), other.close()]);
  stubAwsCredentials(desk.folder);

  const signer = { kind: 'aws-kms', keyId: KMS_KEY, region: 'eu-west-1', endpoint: kms.endpoint };
  switchSigner(signer);
  await nameKey('tron', KMS_KEY);
  const [account] = (await nameKey('solana', KMS_ED25519_KEY)).accounts;
  await expectToPay(desk.role);

  desk.configure(({ accounts }) => {
    accounts[desk.role].solana = { address: account!.solana };
  });
  switchSigner({ ...signer, endpoint: other.endpoint });
  await expect(nameKey('solana', KMS_ED25519_KEY)).rejects.toThrow(/has transfers in the journal/);
});

const softHsm = findSoftHsm();

test.skipIf(!softHsm)('keys in a token pay', async () => {
  vi.stubEnv('SOFTHSM2_CONF', createToken(desk.folder, desk.role, 'the-pin'));
  vi.stubEnv('WAYBILL_PKCS11_PIN', 'the-pin');
  switchSigner({ kind: 'pkcs11', module: softHsm, token: 'treasury', key: 'evm' });

  await expect(nameKey('solana', 'evm')).rejects.toThrow(/not on the curve Ed25519/);
  await nameKey('tron', 'evm');
  await nameKey('solana', 'ton');
  await expectToPay(desk.role);
});

async function switchToLedger() {
  const { state: device, port, close } = await startLedger(practiceKey(desk.role));
  onTestFinished(close);
  device.mode = 'tron';

  switchSigner({ kind: 'ledger', path: LEDGER_PATH, speculosPort: port });
  await desk.api.keys.addLedgerTronKey({ name: desk.role, path: LEDGER_TRON_PATH });
  return device;
}

test('a Ledger pays on Tron, without leaving its Tron app', async () => {
  const device = await switchToLedger();
  await expectToPay(desk.role, ['tron']);
  expect(device.prompts).toBe(2);
});

test("Eco's calls on Tron are too long for a Ledger, so the review and a refund's preview refuse them", async () => {
  const fromTron = () => [row({ rail: 'eco', from_chain: 'tron', from_token: 'USDT' })];
  const tron = connectTron(desk.practice);
  await tron.stock(desk.role, 250, 500);
  desk.configure(({ accounts }) => {
    accounts[desk.role].tron = { address: tron.addressOf(desk.role) };
  });
  await desk.practice.controls.setSolver('off');
  const sent = await desk.pay(fromTron(), 'in_flight');
  await desk.practice.controls.advance(PAST_REWARD);
  await desk.until(sent, 'refundable');

  switchSigner({ kind: 'ledger', path: LEDGER_PATH, tronPath: LEDGER_TRON_PATH });
  const { refusals } = await desk.api.refunds.preview({ ids: [sent[0]!.id] });
  expect(refusals).toMatchObject([{ reason: expect.stringContaining('too long for a Ledger') }]);

  const { errors } = await desk.plan(fromTron());
  expect(errors).toMatchObject([
    { line: 2, message: expect.stringContaining('too long for a Ledger') },
  ]);
});

test('a renewal that is declined on the Ledger is cancelled, and not asked for again', async () => {
  const [device, tron] = [await switchToLedger(), connectTron(desk.practice)];
  const { accounts } = await desk.api.settings.read();
  const address = accounts.find(({ name }) => name === desk.role)!.tron!;
  await tron.mint(address, usdc('100'));
  await tron.ask('practice/addtrx', { address, sun: 100_000_000 });

  await tron.hold(true);
  const sent = await desk.send([
    row({ recipient: tron.newAddress(), chain: 'tron', from_chain: 'tron', token: 'USDT' }),
  ]);
  await tron.dropQueue();
  await tron.hold(false);
  await desk.practice.controls.advance(PAST_EXPIRY);

  Object.assign(device, { accepts: 0, prompts: 0 });
  for (let pass = 0; pass < 2; pass++) await desk.api.sync({});
  expect(device.prompts).toBe(1);
  expect(await desk.until(sent, 'failed')).toMatchObject([{ canResend: true }]);
});
