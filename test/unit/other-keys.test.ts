// Giving an account its Tron and Solana keys, and signing with them. No test here needs a chain.
import { randomBytes } from 'node:crypto';
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { inspect } from 'node:util';
import {
  address,
  getAddressDecoder,
  getPublicKeyFromAddress,
  signatureBytes,
  verifySignature,
} from '@solana/kit';
import { TronWeb, utils } from 'tronweb';
import { sha256 } from 'viem';
import { privateKeyToAddress } from 'viem/accounts';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { LOCAL_USER } from '../../src/main/access/local.ts';
import { decryptKeystore } from '../../src/main/signers/keystore/format.ts';
import { openSigner, whyCannotSign } from '../../src/main/signers/open.ts';
import { practiceKey } from '../../src/main/signers/practice.ts';
import { DeclinedError } from '../../src/shared/errors.ts';
import { runInProcess } from '../support/command.ts';
import { KMS_ED25519_KEY, KMS_KEY, startKms, stubAwsCredentials } from '../support/kms.ts';
import { LEDGER_PATH, LEDGER_TRON_PATH, startLedger } from '../support/ledger.ts';
import { sharedHome } from '../support/users.ts';

const KEY = practiceKey('released');
const EVM = privateKeyToAddress(KEY);
const TRON = TronWeb.address.fromPrivateKey(KEY.slice(2)) as string;
const SOLANA = 'HAgk14JpMQLgt6rVgv7cBQFJWFto5Dqxi472uT3DKpqk';
const PHRASE = `${'abandon '.repeat(11)}about`;

const name = 'payroll';
const passphrase = 'correct horse battery staple';

afterEach(() => void vi.unstubAllEnvs());

function homeWith(signer: object, rest: object = {}) {
  const shared = sharedHome({ accounts: { [name]: { address: EVM, signer, ...rest } } });
  const api = shared.as(LOCAL_USER);

  return {
    ...shared,
    api,
    folder: dirname(shared.configPath),
    saved: () => JSON.parse(shared.configText()).accounts[name],
    signerAt: async (at: string) => openSigner(await shared.home.open(), at),
    set: (family: 'tron' | 'solana', text: string, account = name) =>
      api.settings.change({ kind: 'account-address', account, family, text }),
  };
}

type Home = ReturnType<typeof homeWith>;

/** `Transaction.raw` of a contract call, as tronweb encodes it. */
function tronCall(data: string): Buffer {
  const owner_address = TronWeb.address.toHex(TRON);
  const parameter = {
    type_url: 'type.googleapis.com/protocol.TriggerSmartContract',
    value: { owner_address, contract_address: owner_address, data },
  };
  const raw_data = {
    contract: [{ type: 'TriggerSmartContract', parameter }],
    ref_block_bytes: '0001',
    ref_block_hash: randomBytes(8).toString('hex'),
    expiration: 1_800_000_060_000,
    timestamp: 1_800_000_000_000,
    fee_limit: 30_000_000,
  };
  const { txJsonToPb, txPbToRawDataHex } = utils.transaction;
  return Buffer.from(txPbToRawDataHex(txJsonToPb({ raw_data })), 'hex');
}

const transfer = () => tronCall(`a9059cbb${'01'.repeat(64)}`);

/** Who signed, by tronweb. */
async function signOnTron(home: Home, at: string, raw = transfer()): Promise<string> {
  const signature = await (await home.signerAt(at)).tron!.sign(raw, 1);
  return TronWeb.address.fromHex(utils.crypto.ecRecover(sha256(raw), signature.toString('hex')));
}

/** Whether @solana/kit takes its signature of a message of the greatest length. */
async function signsOnSolana(home: Home, at: string): Promise<boolean> {
  const message = randomBytes(1_167);
  const signature = await (await home.signerAt(at)).solana!.sign(message, 1);
  return verifySignature(
    await getPublicKeyFromAddress(address(at)),
    signatureBytes(signature),
    message,
  );
}

describe('keystore', () => {
  test("the release's file opens, takes both keys, keeps its others, and shows no secret", async () => {
    const home = homeWith({ kind: 'keystore', file: 'old.json' });
    const { api, folder } = home;
    const released = new URL('../releases/0.1.0/keystore.json', import.meta.url);
    copyFileSync(released, join(folder, 'old.json'));

    await api.keys.unlock({ name, passphrase });
    const tonKey = (await home.signerAt(EVM)).ton!.publicKey;

    const tronKey = randomBytes(32).toString('hex');
    const tron = TronWeb.address.fromPrivateKey(tronKey) as string;
    const added = await api.keys.extend({
      name,
      passphrase,
      tron: { kind: 'import', text: tronKey },
      solana: { kind: 'import', text: PHRASE },
    });
    expect(added).toMatchObject({ address: EVM, tron, solana: SOLANA, locked: true });
    expect(readFileSync(join(folder, 'old.json'))).toEqual(readFileSync(released));

    await api.keys.unlock({ name, passphrase });
    expect(await api.keys.test({ name })).toEqual({
      ton: 'no-wallet',
      tron: 'signed',
      solana: 'signed',
    });
    expect(await signOnTron(home, tron)).toBe(tron);
    expect(await signsOnSolana(home, SOLANA)).toBe(true);

    const open = await home.signerAt(SOLANA);
    expect(open.ton!.publicKey).toEqual(tonKey);
    await api.keys.lock();
    await expect(open.solana!.sign(Buffer.of(1), 1)).rejects.toThrow(/is locked/);
    await expect(open.tron!.sign(Buffer.of(1), 1)).rejects.toThrow(/is locked/);

    await expect(api.keys.extend({ name, passphrase, tron: { kind: 'new' } })).rejects.toThrow(
      `already holds the Tron key of ${tron}`,
    );
    expect(readdirSync(join(folder, 'keys'))).toHaveLength(1);

    const keystore = readFileSync(join(folder, added.file), 'utf8');
    const shown = inspect([added, await home.events(), await api.settings.read()], { depth: null });
    expect(keystore + home.configText() + shown).not.toMatch(
      new RegExp(`${tronKey}|abandon|${passphrase}`),
    );

    // The format's MAC does not cover the IV, and another IV decrypts to another valid key.
    const damaged = JSON.parse(keystore);
    damaged['x-waybill-solana'].crypto.cipherparams.iv = '00'.repeat(16);
    await expect(decryptKeystore('it', JSON.stringify(damaged), passphrase)).rejects.toThrow(
      /damaged/,
    );
  });

  test('the command line makes an account with a Tron key, and adds one for Solana', async () => {
    const { folder } = homeWith({ kind: 'watch' });
    const keys = (...args: string[]) => runInProcess(folder, 'keys', ...args, '--json');
    vi.stubEnv('WAYBILL_PASSPHRASE', passphrase);

    const made = (await keys('create', 'fresh', '--tron')).json;
    expect([TronWeb.isAddress(made.tron), made.solana]).toEqual([true, null]);
    expect((await keys('add', 'fresh')).json.error.message).toMatch(
      /Give --tron, --solana or both/,
    );

    const { solana } = (await keys('add', 'fresh', '--solana', '--new')).json;
    expect((await keys('list')).json.accounts[1]).toMatchObject({
      tron: made.tron,
      solana: address(solana),
    });
  });
});

describe('aws-kms', () => {
  async function inKms() {
    const kms = await startKms(KEY);
    onTestFinished(kms.close);
    const home = homeWith({
      kind: 'aws-kms',
      keyId: KMS_KEY,
      region: 'eu-west-1',
      endpoint: kms.endpoint,
    });
    stubAwsCredentials(home.folder);
    return { kms, home };
  }

  test('each address is read from its key, and signatures hold whichever s comes back', async () => {
    const { kms, home } = await inKms();
    const solana = getAddressDecoder().decode(kms.ed25519PublicKey);

    await home.set('tron', KMS_KEY);
    await home.set('solana', KMS_ED25519_KEY);
    expect(home.saved()).toMatchObject({ tron: { address: TRON }, solana: { address: solana } });

    expect([await signOnTron(home, TRON), await signOnTron(home, TRON)]).toEqual([TRON, TRON]);
    expect(kms.state).toMatchObject({ high: 1, low: 1 });
    expect(await signsOnSolana(home, solana)).toBe(true);

    kms.state.signsWith = practiceKey('another');
    await expect(signOnTron(home, TRON)).rejects.toThrow(`The signer of ${TRON} answered`);
  });

  test('a key that is missing or on the wrong curve is not saved', async () => {
    const { home } = await inKms();
    const before = home.configText();

    await expect(home.set('solana', KMS_KEY)).rejects.toThrow(/must be ECC_NIST_EDWARDS25519/);
    await expect(home.set('tron', KMS_ED25519_KEY)).rejects.toThrow(/must be ECC_SECG_P256K1/);
    await expect(home.set('tron', 'alias/other')).rejects.toThrow(/no such key/);
    expect(home.configText()).toBe(before);
  });

  test("the signer test finds an address in config.json that is not the key's", async () => {
    const { home } = await inKms();
    const account = { ...home.saved(), solana: { address: SOLANA } };
    const save = () =>
      writeFileSync(
        home.configPath,
        JSON.stringify({ network: 'practice', accounts: { [name]: account } }),
      );

    save();
    expect(await home.api.keys.test({ name })).toMatchObject({ solana: 'elsewhere' });
    expect(whyCannotSign((await home.home.open()).config, SOLANA)).toMatch(/no key for Solana/);

    account.signer.solanaKeyId = KMS_ED25519_KEY;
    save();
    await expect(home.api.keys.test({ name })).rejects.toThrow(
      `but the configuration gives ${SOLANA}`,
    );
  });
});

describe('ledger', () => {
  async function plugIn(signer: object = {}, rest: object = {}) {
    const { state: device, port: speculosPort, close } = await startLedger(KEY);
    onTestFinished(close);
    device.mode = 'tron';
    return {
      device,
      home: homeWith({ kind: 'ledger', path: LEDGER_PATH, speculosPort, ...signer }, rest),
    };
  }
  const withTron = () => plugIn({ tronPath: LEDGER_TRON_PATH }, { tron: { address: TRON } });

  test('a Tron address is saved only once it is accepted in the Tron app', async () => {
    const { device, home } = await plugIn();
    const add = (...args: string[]) =>
      runInProcess(home.folder, 'keys', 'ledger', name, '--tron', '--json', ...args);

    expect((await add()).json.accounts).toContainEqual({ path: LEDGER_TRON_PATH, address: TRON });
    expect((await add('--path', LEDGER_PATH)).json.error.message).toMatch(/like m\/44'\/195'/);

    Object.assign(device, { mode: 'ready', accepts: 0 });
    expect((await add('--path', LEDGER_TRON_PATH)).json.error.message).toMatch(
      /not in its Tron app/,
    );
    device.mode = 'tron';
    expect((await add('--path', LEDGER_TRON_PATH)).json.error.message).toMatch(/declined/);
    expect(home.saved().tron).toBeUndefined();

    device.accepts = 1;
    await add('--path', LEDGER_TRON_PATH);
    expect(home.saved()).toMatchObject({
      tron: { address: TRON },
      signer: { tronPath: LEDGER_TRON_PATH },
    });
  });

  test('it signs a transfer, and says why it cannot sign another call', async () => {
    const { device, home } = await withTron();
    const other = (bytes: number) => signOnTron(home, TRON, tronCall('ab'.repeat(bytes)));

    expect(await signOnTron(home, TRON)).toBe(TRON);
    await expect(other(132)).rejects.toThrow(/allow "Custom contracts"/);
    device.customContracts = true;
    expect(await other(132)).toBe(TRON);
    await expect(other(164)).rejects.toThrow(/too long for the Ledger's Tron app/);

    device.accepts = 0;
    await expect(signOnTron(home, TRON)).rejects.toThrow(DeclinedError);
  });

  test('the signer test tries the key of the app that is open, and fails in neither', async () => {
    const { device, home } = await withTron();
    const result = () => home.api.keys.test({ name });

    expect(await result()).toMatchObject({ evm: 'other-app', tron: 'address-only' });
    device.mode = 'ready';
    expect(await result()).toEqual({ ton: 'no-wallet', tron: 'other-app' });
    device.mode = 'dashboard';
    await expect(result()).rejects.toThrow(/not in its Tron app/);
  });

  test('it is refused for Solana, with the reason', async () => {
    const { home } = await plugIn({}, { solana: { address: SOLANA } });
    expect(whyCannotSign((await home.home.open()).config, SOLANA)).toMatch(
      /Solana app .* could not show/,
    );
    await expect(home.set('solana', SOLANA)).rejects.toThrow(/only for watch, aws-kms or pkcs11/);
  });
});

test('a watched account may be on Tron alone, and no two accounts share an address', async () => {
  const home = homeWith({ kind: 'watch' });
  await home.api.settings.change({
    kind: 'add-account',
    name: 'cold',
    tron: TRON,
    signer: { kind: 'watch' },
  });

  await expect(home.set('tron', TRON)).rejects.toThrow(/"cold" already has/);
  await expect(home.set('tron', EVM)).rejects.toThrow(/is in hex/);
  expect((await home.set('solana', SOLANA, 'cold')).accounts).toMatchObject([
    { address: EVM, tron: null, solana: null },
    { address: TRON, tron: TRON, solana: SOLANA },
  ]);
});
