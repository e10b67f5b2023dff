import { generatePrivateKey, privateKeyToAddress } from 'viem/accounts';
import { own } from '../../../../shared/collections.ts';
import type { Config } from '../../../../shared/config.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { FAMILIES } from '../../../../shared/families/registry.ts';
import {
  KEY_FAMILIES,
  type KeyFamily,
  type KeyView,
  type MoreKeys,
  type NewKey,
} from '../../../../shared/keys.ts';
import { quoted } from '../../../../shared/parsed.ts';
import type { SignerConfig } from '../../../../shared/signer.ts';
import { WaitingError } from '../../../../shared/waiting.ts';
import type { Secrets } from '../../../signers/keystore/format.ts';
import { parsePrivateKey, signerFrom } from '../../../signers/keystore/signer.ts';
import { SOFTWARE_KEYS } from '../../../signers/software-keys.ts';
import type { Vault } from '../../../signers/vault.ts';
import type { Desk } from '../../model/desk.ts';
import { refuseAsAccountName } from '../../payees/names.ts';
import type { EditConfig } from '../settings/config-store.ts';
import { giveAddress, refuseIfKnown } from '../settings/duplicates.ts';

const SHORTEST_PASSPHRASE = 8;

export function listKeys({ config, keyring }: Desk, vault: Vault): Promise<KeyView[]> {
  const views = Object.entries(config.accounts).map(async ([name, account]) => {
    const { address, ton, tron, solana, signer } = account;
    if (signer.kind !== 'keystore' || !address) return [];

    const { file } = signer;
    const remembered = (await vault.recall(`passphrase:${file}`)) !== undefined;
    const locked = !remembered && !keyring.isUnlocked(signer);
    const others = {
      ton: ton?.address ?? null,
      tron: tron?.address ?? null,
      solana: solana?.address ?? null,
    };
    return [{ name, address, ...others, file, locked, remembered }];
  });
  return Promise.all(views).then((each) => each.flat());
}

export async function unlockKey(
  { config, keyring }: Desk,
  vault: Vault,
  { name, passphrase, remember }: { name: string; passphrase: string; remember: boolean },
): Promise<void> {
  const signer = keystoreOf(config, name);
  await keyring.unlock(name, signer, passphrase);
  if (!remember) return;

  await vault.remember(`passphrase:${signer.file}`, passphrase).catch((error: unknown) => {
    // The person is told that the request failed, so the key must not stay unlocked.
    keyring.lock();
    throw error;
  });
}

export async function forgetPassphrase(desk: Desk, vault: Vault, name: string): Promise<void> {
  await vault.forget(`passphrase:${keystoreOf(desk.config, name).file}`);
  desk.keyring.lock();
}

function keystoreOf({ accounts }: Config, name: string): SignerConfig<'keystore'> {
  const signer = own(accounts, name)?.signer;
  if (signer?.kind === 'keystore') return signer;
  throw new RefusedError(`The configuration has no account ${quoted(name)} with a keystore.`);
}

/** Stores a key encrypted, then adds its account. It stays locked. */
export async function addKey(desk: Desk, editConfig: EditConfig, request: NewKey): Promise<void> {
  const { name, passphrase, tonWallet } = request;

  const secrets = await withKeys(await secretsOf(request), request);
  const { address, ton: tonKey } = await signerFrom(secrets);
  await refuseAsAccountName(desk, name, address);
  const ton =
    tonKey && (await (await import('./ton/wallet.ts')).walletOf(desk.config, tonKey, tonWallet));
  const others = { ton, ...addressesIn(secrets) };

  await store(desk, secrets, passphrase, (file) =>
    editConfig((settings) => {
      refuseIfKnown(settings, name, [
        address,
        ...Object.values(others).map((each) => each?.address),
      ]);
      settings.accounts = {
        ...settings.accounts,
        [name]: { address, ...others, signer: { kind: 'keystore', file } },
      };
    }),
  );
}

/**
 * Adds keys to an account's keystore, by writing a new file with the same passphrase. The old file
 * is left alone, so that no failure or race can lose a key.
 */
export async function extendKey(
  desk: Desk,
  vault: Vault,
  editConfig: EditConfig,
  request: MoreKeys,
): Promise<void> {
  const { name, passphrase } = request;
  if (!KEY_FAMILIES.some((family) => request[family]))
    throw new RefusedError('Choose a key to add: for Tron, for Solana, or both.');

  const before = keystoreOf(desk.config, name);
  const secrets = await withKeys(await desk.keyring.decrypt(name, before, passphrase), request);
  const addresses = addressesIn(secrets);

  const file = await store(desk, secrets, passphrase, (file) =>
    editConfig((settings) => {
      const account = own(settings.accounts ?? {}, name);
      if (account?.signer.kind !== 'keystore' || account.signer.file !== before.file)
        throw new RefusedError(`The keystore of ${quoted(name)} was changed meanwhile. Try again.`);

      for (const family of KEY_FAMILIES) {
        const address = addresses[family]?.address;
        if (address) giveAddress(settings, name, family, address);
      }
      account.signer.file = file;
    }),
  );

  if ((await vault.recall(`passphrase:${before.file}`)) === undefined) return;
  await vault.remember(`passphrase:${file}`, passphrase);
  await vault.forget(`passphrase:${before.file}`);
}

/** Writes a new keystore, and deletes it again if `register` fails. */
async function store(
  { keyring }: Desk,
  secrets: Secrets,
  passphrase: string,
  register: (file: string) => Promise<void>,
): Promise<string> {
  const { encryptKeystore } = await import('../../../signers/keystore/format.ts');
  const keystore = await encryptKeystore(secrets, passphrase);
  const { file, undo } = keyring.save(privateKeyToAddress(secrets.privateKey), keystore);

  await register(file).catch((error: unknown) => {
    // The account that waits for a second admin names this file.
    if (!(error instanceof WaitingError)) undo();
    throw error;
  });
  return file;
}

/** A key is never replaced, since its address may hold money. */
async function withKeys(held: Secrets, sources: Pick<MoreKeys, KeyFamily>): Promise<Secrets> {
  const { secretFrom } = await import('../../../signers/keystore/wallet-secrets.ts');
  const secrets = { ...held };

  for (const family of KEY_FAMILIES) {
    const [source, old] = [sources[family], held[family]];
    if (!source) continue;

    secrets[family] = secretFrom(family, source);
    if (old && old !== secrets[family]) {
      throw new RefusedError(
        `The keystore already holds the ${FAMILIES[family].title} key of ${SOFTWARE_KEYS[family](old).address}. Put another key in another account.`,
      );
    }
  }
  return secrets;
}

function addressesIn(secrets: Secrets): { [F in KeyFamily]?: { address: string } } {
  return Object.fromEntries(
    KEY_FAMILIES.flatMap((family) => {
      const secret = secrets[family];
      return secret ? [[family, { address: SOFTWARE_KEYS[family](secret).address }]] : [];
    }),
  );
}

async function secretsOf({ source, passphrase, tonMnemonic }: NewKey): Promise<Secrets> {
  if (source.kind === 'keystore') {
    const { decryptKeystore } = await import('../../../signers/keystore/format.ts');
    const found = await decryptKeystore('that file', source.text, passphrase);
    return { ...found, tonMnemonic: tonMnemonic ?? found.tonMnemonic };
  }

  if (passphrase.length < SHORTEST_PASSPHRASE) {
    throw new RefusedError(`A passphrase needs at least ${SHORTEST_PASSPHRASE} characters.`);
  }
  const privateKey = source.kind === 'new' ? generatePrivateKey() : parsePrivateKey(source.text);
  return { privateKey, tonMnemonic };
}
