import { generatePrivateKey } from 'viem/accounts';
import { own } from '../../../../shared/collections.ts';
import type { Config } from '../../../../shared/config.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import type { KeyView, NewKey } from '../../../../shared/keys.ts';
import { quoted } from '../../../../shared/parsed.ts';
import type { SignerConfig } from '../../../../shared/signer.ts';
import type { Secrets } from '../../../signers/keystore/format.ts';
import { parsePrivateKey, signerFrom } from '../../../signers/keystore/signer.ts';
import type { Vault } from '../../../signers/vault.ts';
import type { Desk } from '../../model/desk.ts';
import { refuseAsAccountName } from '../../payees/contacts.ts';
import type { EditConfig } from '../settings/config-store.ts';
import { refuseIfKnown } from './duplicates.ts';

const SHORTEST_PASSPHRASE = 8;

export function listKeys({ config, keyring }: Desk, vault: Vault): Promise<KeyView[]> {
  const views = Object.entries(config.accounts).map(async ([name, { address, ton, signer }]) => {
    if (signer.kind !== 'keystore' || !address) return [];

    const { file } = signer;
    const remembered = (await vault.recall(`passphrase:${file}`)) !== undefined;
    const locked = !remembered && !keyring.isUnlocked(signer);
    return [{ name, address, ton: ton?.address ?? null, file, locked, remembered }];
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
  throw new RefusedError(`config.json has no account ${quoted(name)} with a keystore.`);
}

/** Stores a key encrypted, then adds its account. It stays locked. */
export async function addKey(desk: Desk, editConfig: EditConfig, request: NewKey): Promise<void> {
  const { config, keyring } = desk;
  const { name, passphrase, tonWallet } = request;
  const { encryptKeystore } = await import('../../../signers/keystore/format.ts');

  const secrets = await secretsOf(request);
  const { address, ton: tonKey } = await signerFrom(secrets);
  await refuseAsAccountName(desk, name, address);
  const ton =
    tonKey && (await (await import('./ton/wallet.ts')).walletOf(config, tonKey, tonWallet));
  const { file, undo } = keyring.save(address, await encryptKeystore(secrets, passphrase));

  try {
    await editConfig((settings) => {
      refuseIfKnown(settings, name, [address, ton?.address]);
      settings.accounts = {
        ...settings.accounts,
        [name]: { address, ton, signer: { kind: 'keystore', file } },
      };
    });
  } catch (error) {
    undo();
    throw error;
  }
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
