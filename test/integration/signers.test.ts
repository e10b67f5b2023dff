import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { inspect } from 'node:util';
import { toNano } from '@ton/core';
import { mnemonicNew } from '@ton/crypto';
import { encryptKeystoreJson, Wallet } from 'ethers';
import { type Hex, hexToBytes, recoverTypedDataAddress } from 'viem';
import { generatePrivateKey, privateKeyToAddress } from 'viem/accounts';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { openSigner } from '../../src/main/signers/open.ts';
import { practiceKey } from '../../src/main/signers/practice.ts';
import { finished, startCli } from '../support/cli.ts';
import { PAST_REWARD, usdc } from '../support/desk.ts';
import { openApp } from '../support/electron/app.ts';
import { csv, row, rows } from '../support/files.ts';
import { eventTexts } from '../support/journal.ts';
import { AWS_SECRETS, KMS_KEY, startKms, stubAwsCredentials } from '../support/kms.ts';
import { LEDGER_PATH, startLedger } from '../support/ledger.ts';
import { onMethod, rpcError, SILENCE } from '../support/proxy.ts';
import { readEverything } from '../support/read-everything.ts';
import { createToken, findSoftHsm } from '../support/softhsm.ts';
import { tonDeskForEachTest, toTon } from '../support/ton-desk.ts';

const desk = tonDeskForEachTest();

const NODE_KEY = 'a-key-in-a-url';

/** Every reply, error and line of output that a test was given. */
const heard: unknown[] = [];

afterEach(() => {
  heard.length = 0;
  vi.unstubAllEnvs();
});

async function hear<T>(reply: Promise<T>): Promise<T> {
  heard.push(await reply.catch((error) => error));
  return reply;
}

async function cli(args: string[], env: NodeJS.ProcessEnv = {}, input = '') {
  const child = startCli(desk.folder, [...args, '--json', '--yes'], env);
  child.stdin.end(input);

  const ran = await finished(child);
  heard.push(ran.stdout, ran.stderr);
  return ran;
}

/** Searches all that was heard, and every file in the home: the journal and its log among them. */
async function expectKept(secrets: string[], key?: Hex): Promise<void> {
  const { api } = desk;
  heard.push(await api.settings.read(), await api.keys.list(), await api.transfers.list({}));

  const files = readdirSync(desk.folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => join(parentPath, name))
    // A node's URL belongs in config.json, and nowhere else.
    .map((path) =>
      basename(path) === 'config.json'
        ? Buffer.from(readFileSync(path, 'utf8').replaceAll(`?key=${NODE_KEY}`, ''))
        : readFileSync(path),
    );
  const replies = inspect(heard, { depth: null, maxArrayLength: null, maxStringLength: null });
  const all = Buffer.concat([...files, Buffer.from(replies + eventTexts(desk.folder))]);

  expect(all.includes('transaction_signed')).toBe(true);
  for (const secret of [...secrets, ...(key ? [key.slice(2), Buffer.from(hexToBytes(key))] : [])]) {
    expect(all.includes(secret), `${secret}`).toBe(false);
  }
}

/** One row is delivered, and the other is stranded and comes back. */
async function payAndRefund(env: NodeJS.ProcessEnv = {}): Promise<void> {
  await desk.practice.controls.setSolver('off');
  const [file, before] = [[row({ chain: 'base' }), row()], await desk.spent()];

  const paid = await cli(['pay', desk.file(file)], env);
  expect(paid).toMatchObject({ status: 0 });
  const stranded = await desk.until(paid.json.transfers.slice(1), 'in_flight');
  expect(await desk.spent()).toBeGreaterThanOrEqual(before + usdc('200'));

  await desk.practice.controls.advance(PAST_REWARD);
  await desk.until(stranded, 'refundable');
  await hear(desk.api.refunds.send({ ids: [stranded[0]!.id] }));
  await hear(desk.until(stranded, 'refunded'));

  expect(await desk.received(file)).toEqual([usdc('100'), 0n]);
  expect(await desk.spent()).toBe(before + usdc('100'));
}

function switchSigner(signer: object): void {
  desk.configure(({ accounts }) => {
    accounts[desk.role].signer = signer;
  });
}

describe('watch', () => {
  test('support staff can plan, and can neither publish nor refund', async () => {
    await desk.practice.controls.setSolver('off');
    const stranded = await desk.pay([row()], 'in_flight');
    await desk.practice.controls.advance(PAST_REWARD);
    const nonce = await desk.nonce();
    switchSigner({ kind: 'watch' });

    const planned = await desk.plan([row({ chain: 'base' })]);
    await expect(desk.approve(planned)).rejects.toThrow(/only watched/);
    // Without --yes, a question would be refused for want of a terminal.
    expect(await desk.cli('publish', planned.batch!.id)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/only watched/),
    });
    expect(await desk.api.batches.get({ batch: planned.batch!.id })).toMatchObject({
      approval: 'draft',
    });

    await desk.until(stranded, 'refundable');
    expect(await desk.api.refunds.send({ ids: [stranded[0]!.id] })).toMatchObject({
      transfers: [],
      refusals: [{ reason: expect.stringMatching(/only watched/) }],
    });
    expect(await desk.nonce()).toBe(nonce);
  });

  test('a payment that is signed is still sent, though nothing can sign its replacement', async () => {
    let refusing = true;
    const error = { code: -32_000, message: 'transaction underpriced' };
    await desk.proxyNode(
      'base',
      onMethod('eth_sendRawTransaction', async ({ id }, forward) =>
        refusing ? { jsonrpc: '2.0', id, error } : forward(),
      ),
    );
    const file = [row({ chain: 'base' })];
    const transfers = await desk.send(file);
    expect(transfers).toMatchObject([{ status: 'sending' }]);

    switchSigner({ kind: 'watch' });
    refusing = false;
    expect((await desk.api.sync({})).troubles.join()).toMatch(/only watched/);
    await desk.until(transfers, 'delivered');
    expect(await desk.received(file)).toEqual([usdc('100')]);
  });
});

describe('keystore', () => {
  const passphrase = 'correct horse battery staple';
  const env = { WAYBILL_PASSPHRASE: passphrase };
  const config = () => JSON.parse(readFileSync(join(desk.folder, 'config.json'), 'utf8'));

  /** As another wallet would write it, but quick to open. */
  const foreign = (privateKey: Hex) =>
    encryptKeystoreJson({ address: privateKeyToAddress(privateKey), privateKey }, passphrase, {
      scrypt: { N: 1024 },
    });

  test('an imported key pays and refunds, pays on TON, and no secret shows anywhere', async () => {
    const [key, mnemonic] = [practiceKey(desk.role), (await mnemonicNew()).join(' ')];
    desk.configure((file) =>
      Object.assign(file, { accounts: {}, defaults: { fromChain: 'base' } }),
    );

    const args = ['keys', 'import', 'payroll', '--ton', 'v4'];
    const { json: added } = await cli(args, env, `${key}\n${mnemonic}\n`);
    expect(added).toMatchObject({ address: desk.account, locked: true });
    desk.configure((file) => {
      file.accounts = config().accounts;
      file.defaults.account = 'payroll';
    });

    const unlock = (passphrase: string) =>
      hear(desk.api.keys.unlock({ name: 'payroll', passphrase }));
    await unlock(passphrase);
    expect(await desk.api.keys.test({ name: 'payroll' })).toEqual({ ton: 'signed' });
    await payAndRefund(env);

    await desk.ton.give(added.ton, { ton: toNano('10'), usdt: usdc('100') });
    const onTon = toTon();
    await hear(desk.pay([onTon]));
    expect(await desk.ton.jettonBalance(onTon.recipient)).toBe(usdc('100'));

    await expectKept([passphrase, mnemonic, Buffer.from(mnemonic).toString('hex')], key);

    desk.configure(({ accounts }) => Object.assign(accounts.payroll.ton, { wallet: 'v5r1' }));
    await expect(desk.api.keys.test({ name: 'payroll' })).rejects.toThrow(
      /but the configuration gives/,
    );
  });

  test('a batch waits for a locked key, goes on once it is unlocked, and idleness locks it', async () => {
    writeFileSync(join(desk.folder, 'key.json'), await foreign(practiceKey(desk.role)));
    switchSigner({ kind: 'keystore', file: 'key.json' });
    const unlock = (passphrase: string) =>
      hear(desk.api.keys.unlock({ name: desk.role, passphrase }));

    const file = rows(2, { chain: 'base' });
    const transfers = await desk.approve(await desk.plan(file));
    await expect(unlock('a wrong guess')).rejects.toThrow(/does not open/);
    expect((await hear(desk.api.sync({}))).troubles).toEqual([expect.stringMatching(/is locked/)]);
    expect(await desk.nonce()).toBe(0);

    await unlock(passphrase);
    await desk.until(transfers, 'delivered');
    expect(await desk.received(file)).toEqual([usdc('100'), usdc('100')]);

    switchSigner({ kind: 'keystore', file: 'key.json', lockAfterSeconds: 1 });
    expect(await unlock(passphrase)).toMatchObject([{ locked: false }]);
    await expect.poll(() => desk.api.keys.list()).toMatchObject([{ locked: true }]);
    await expectKept([passphrase, 'a wrong guess'], practiceKey(desk.role));
  });

  test("a created key is its owner's alone, and another wallet can read it", async () => {
    const { json } = await cli(['keys', 'create', 'fresh'], env);
    const path = join(desk.folder, json.file);

    if (process.platform !== 'win32') expect(statSync(path).mode & 0o777).toBe(0o600);
    const wallet = await Wallet.fromEncryptedJson(readFileSync(path, 'utf8'), passphrase);
    expect(config().accounts.fresh.address).toBe(wallet.address);
  });

  test('a bad import is refused without quoting it, and leaves nothing behind', async () => {
    const key = generatePrivateKey();
    const source = { kind: 'keystore', text: await foreign(key) } as const;
    const typo = (await mnemonicNew()).with(3, 'abandonn').join(' ');
    const add = (changes: object) =>
      hear(desk.api.keys.add({ name: 'old', passphrase, source, ...changes }));

    const short = { kind: 'private-key', text: key.slice(0, -1) };
    await expect(add({ source: short })).rejects.toThrow(/not a private key/);
    await expect(add({ source: { ...source, text: key } })).rejects.toThrow(/not a version 3/);
    await expect(add({ name: key })).rejects.toThrow(/name: expected a letter/);
    await expect(add({ passphrase: 'a wrong guess' })).rejects.toThrow(/does not open/);
    await expect(add({ tonMnemonic: typo })).rejects.toThrow(/not a TON mnemonic/);
    const known = { ...source, text: await foreign(practiceKey(desk.role)) };
    await expect(add({ source: known })).rejects.toThrow(/already has this key/);

    expect(inspect(heard, { depth: null })).not.toMatch(new RegExp(`${key.slice(2, 12)}|abandonn`));
    expect(readdirSync(join(desk.folder, 'keys'))).toEqual([]);
    expect(await add({})).toMatchObject({ address: privateKeyToAddress(key) });
  });
});

describe('ledger', () => {
  async function plugIn() {
    const { state, port, close } = await startLedger(practiceKey(desk.role));
    onTestFinished(close);

    switchSigner({ kind: 'ledger', path: LEDGER_PATH, speculosPort: port });
    return { device: state, port };
  }
  const trouble = async () => (await desk.api.sync({})).troubles.join();

  test('an account that is chosen and confirmed on the device pays and refunds', async () => {
    const { device, port } = await plugIn();
    const saved = () => JSON.parse(readFileSync(join(desk.folder, 'config.json'), 'utf8')).accounts;
    desk.configure((file) =>
      Object.assign(file, { accounts: {}, defaults: { fromChain: 'base' } }),
    );

    const args = ['keys', 'ledger', 'cold', '--speculos-port', `${port}`];
    const listed = await cli(args);
    expect(listed.status).toBe(2);
    expect(listed.json.accounts[1]).toEqual({ path: LEDGER_PATH, address: desk.account });

    device.accepts = 0;
    const add = (path: string) =>
      desk.api.keys.addLedger({ name: 'cold', path, speculosPort: port });
    await expect(add(LEDGER_PATH)).rejects.toThrow(/declined/);
    await expect(add("m/44'/60'/x/0")).rejects.toThrow(/expected a path/);
    expect(saved()).toEqual({});

    device.accepts = Number.POSITIVE_INFINITY;
    expect((await cli([...args, '--path', LEDGER_PATH])).json.address).toBe(desk.account);
    await expect(add(LEDGER_PATH)).rejects.toThrow(/already an account/);
    expect(device.prompts).toBe(2);

    desk.configure((file) => {
      file.accounts = saved();
      file.defaults.account = 'cold';
    });
    await payAndRefund();
  });

  test('a batch waits for the device, pauses when declined midway, and resumes with no gap', async () => {
    const { device } = await plugIn();
    await expect(desk.approve(await desk.plan([toTon()]))).rejects.toThrow(/no key for TON/);

    const file = rows(2);
    const planned = await desk.plan(file);
    const transfers = await desk.approve(planned);

    for (const [change, words] of [
      [{ mode: 'unplugged' }, /is unplugged/],
      [{ mode: 'locked' }, /is locked/],
      [{ mode: 'dashboard' }, /not in its Ethereum app/],
      [{ mode: 'ready', blindSigning: false }, /Blind signing is off/],
      [{ blindSigning: true, accepts: 1 }, /declined on the Ledger.*is paused/],
    ] as const) {
      Object.assign(device, change);
      expect(await trouble()).toMatch(words);
    }

    await desk.twin().sync({});
    expect(await desk.poll(transfers)).toMatchObject([
      { status: 'planned' },
      { status: 'planned' },
    ]);
    expect([device.prompts, await desk.nonce()]).toEqual([2, 0]);

    Object.assign(device, { accepts: Number.POSITIVE_INFINITY, prompts: 0 });
    expect(await cli(['publish', planned.batch!.id])).toMatchObject({ status: 0 });
    await desk.until(transfers, 'delivered');
    expect(await desk.received(file)).toEqual([usdc('100'), usdc('100')]);
    expect(await desk.nonce()).toBe(device.prompts);
  });

  test('a higher fee that is declined is not asked for again, and the payment lands once', async () => {
    const { device } = await plugIn();
    let refusing = true;
    const error = { code: -32_000, message: 'transaction underpriced' };
    await desk.proxyNode(
      'base',
      onMethod('eth_sendRawTransaction', async ({ id }, forward) =>
        refusing ? { jsonrpc: '2.0', id, error } : forward(),
      ),
    );

    device.accepts = 1;
    const file = [row({ chain: 'base' })];
    const transfers = await desk.send(file);
    await trouble();
    await trouble();

    refusing = false;
    expect(await trouble()).toMatch(/Replacing nonce 0 on base was declined/);
    await desk.until(transfers, 'delivered');
    expect([await desk.received(file), device.prompts]).toEqual([[usdc('100')], 2]);
  });
});

async function switchToKms() {
  const kms = await startKms(practiceKey(desk.role));
  onTestFinished(kms.close);

  stubAwsCredentials(desk.folder);
  switchSigner({ kind: 'aws-kms', keyId: KMS_KEY, region: 'eu-west-1', endpoint: kms.endpoint });
  return kms.state;
}

describe('aws-kms', () => {
  test('it pays and refunds, whichever s comes back, and outlasts throttling', async () => {
    const kms = await switchToKms();
    await payAndRefund();
    expect(Math.min(kms.high, kms.low)).toBeGreaterThan(0);

    kms.throttle = 1;
    const note = { types: { Note: [] }, primaryType: 'Note', message: {} };
    const signer = await openSigner(await desk.home.open(), desk.account);
    const signature = await signer.signTypedData(note);
    expect(await recoverTypedDataAddress({ ...note, signature })).toBe(desk.account);
    expect(kms.throttle).toBe(0);
  });

  test("a refusal or another key's signature uses no nonce, and the batch goes on after", async () => {
    const kms = await switchToKms();
    const file = [row({ chain: 'base' })];
    const transfers = await desk.approve(await desk.plan(file));
    const trouble = async () => (await hear(desk.api.sync({}))).troubles.join();

    kms.denied = true;
    expect(await trouble()).toMatch(/does not accept the credentials/);
    Object.assign(kms, { denied: false, signsWith: generatePrivateKey() });
    expect(await trouble()).toMatch(/not that key's/);
    expect(await desk.poll(transfers)).toMatchObject([{ status: 'planned' }]);

    kms.signsWith = practiceKey(desk.role);
    await desk.until(transfers, 'delivered');
    expect([await desk.received(file), await desk.nonce()]).toEqual([[usdc('100')], 1]);
    await expectKept(Object.values(AWS_SECRETS));
  });

  test('a batch from TON is refused before it is approved', async () => {
    await switchToKms();
    await expect(desk.approve(await desk.plan([toTon()]))).rejects.toThrow(/no key for TON/);
  });
});

const softHsm = findSoftHsm();
if (!softHsm) {
  process.stderr.write(
    '\nSKIPPED: the pkcs11 signer is NOT tested without SoftHSM and pkcs11js.\n',
  );
}

describe.skipIf(!softHsm)('pkcs11', () => {
  // One test, since a process reads SoftHSM's tokens once.
  test('a token pays and refunds, pays on TON, and explains what is wrong', async () => {
    const [pin, wrongPin] = ['the-right-pin', 'the-wrong-pin'];
    const signer = {
      kind: 'pkcs11',
      module: softHsm,
      token: 'treasury',
      key: 'evm',
      tonKey: 'ton',
    };
    vi.stubEnv('SOFTHSM2_CONF', createToken(desk.folder, desk.role, pin));

    const onTon = toTon();
    const waiting = await desk.approve(await desk.plan([onTon]));
    async function trouble(pin: string, changes: object = {}): Promise<string> {
      vi.stubEnv('WAYBILL_PKCS11_PIN', pin);
      switchSigner({ ...signer, ...changes });
      return (await hear(desk.api.sync({}))).troubles.join();
    }

    expect(await trouble('')).toMatch(/needs its PIN/);
    expect(await trouble(wrongPin)).toMatch(/refused the PIN/);
    expect(await trouble(pin, { module: join(desk.folder, 'absent') })).toMatch(/cannot be loaded/);
    expect(await trouble(pin, { token: 'other' })).toMatch(/no token "other"/);
    expect(await trouble(pin, { key: 'other' })).toMatch(/no public key labelled "other"/);
    expect(await trouble(pin, { key: 'ton' })).toMatch(/not on the curve secp256k1/);
    expect(await trouble(pin)).toBe('');

    await desk.until(waiting, 'delivered');
    expect(await desk.ton.jettonBalance(onTon.recipient)).toBe(usdc('100'));

    await payAndRefund();
    await expectKept([pin, wrongPin]);
  });
});

test('no secret of any kind is in the home, an export, the command line’s output or a reply', async () => {
  const [key, mnemonic] = [generatePrivateKey(), (await mnemonicNew()).join(' ')];
  const [passphrase, pin, apiKey] = ['a long passphrase', 'a-token-pin', 'a-service-key'];
  const env = {
    WAYBILL_PASSPHRASE: passphrase,
    WAYBILL_PKCS11_PIN: pin,
    WAYBILL_ECO_API_KEY: apiKey,
  };

  const [service, node] = [await desk.proxyService('eco'), await desk.proxyNode('arbitrum')];
  desk.configure(({ chains }) => {
    chains.arbitrum.rpc = [`${node.url}/?key=${NODE_KEY}`];
  });
  if (softHsm) {
    switchSigner({ kind: 'pkcs11', module: softHsm, token: 'treasury', key: 'evm' });
    const token = { SOFTHSM2_CONF: createToken(desk.folder, desk.role, pin) };
    const paid = await cli(['pay', desk.file([row({ chain: 'base' })])], { ...env, ...token });
    expect(paid.status).toBe(0);
  }

  await switchToKms();
  const imported = await cli(
    ['keys', 'import', 'payroll', '--ton', 'v4'],
    env,
    `${key}\n${mnemonic}\n`,
  );
  const { api } = await openApp(desk.folder);
  await hear(api.secrets.set({ name: 'WAYBILL_ECO_API_KEY', secret: apiKey }));
  await hear(api.secrets.set({ name: 'WAYBILL_PKCS11_PIN', secret: pin }));
  await hear(api.keys.unlock({ name: 'payroll', passphrase, remember: true }));
  await hear(api.keys.test({ name: 'payroll' }));

  const file = [row()];
  const paid = await cli(['pay', desk.file(file), '--wait'], env);
  expect([imported.status, await desk.received(file)]).toEqual([0, [usdc('100')]]);
  expect(service.heads[0]!.headers['x-api-key']).toBe(apiKey);

  const saved = JSON.parse(readFileSync(join(desk.folder, 'config.json'), 'utf8')).accounts;
  const approvals = { above: '1', required: 1, approvers: { payroll: imported.json.address } };
  desk.configure(({ accounts }) => {
    Object.assign(accounts, saved)[desk.role].policy = { approvals };
  });
  const draft = (await hear(api.batches.plan({ name: 'draft.csv', text: csv([row()]) }))).batch!.id;
  const request = join(desk.folder, 'request.json');
  await cli(['approvals', 'request', draft, request], env);
  expect((await cli(['approvals', 'sign', request, '--account', 'payroll'], env)).status).toBe(0);

  const ledger = await startLedger(generatePrivateKey());
  onTestFinished(ledger.close);
  const float = { chain: 'arbitrum', token: 'USDC', floor: '1', target: '2', from: 'base' };
  const subjects = {
    account: desk.role,
    rule: (await api.automation.setFloat({ account: desk.role, ...float })).id,
    draft,
    transfer: paid.json.transfers[0].id,
    speculosPort: ledger.port,
  };
  const { replies, refused } = await readEverything(api, subjects);
  expect(refused).toEqual([]);

  // An error is likelier than an answer to quote a URL.
  node.meddle = (request) => rpcError(request, `No such key: ${NODE_KEY}`);
  service.meddle = () => SILENCE;
  heard.push(replies, await readEverything(api, subjects));
  await cli(['plan', desk.file([row()])], env);

  const secrets = [passphrase, pin, apiKey, mnemonic, NODE_KEY, ...Object.values(AWS_SECRETS)];
  const encoded = (['hex', 'base64'] as const).flatMap((encoding) =>
    secrets.map((secret) => Buffer.from(secret).toString(encoding)),
  );
  await expectKept([...secrets, ...encoded], key);
});
