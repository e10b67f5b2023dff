import { must } from '../../shared/collections.ts';
import type { AccountConfig, Config } from '../../shared/config.ts';
import { addressOn } from '../../shared/config.ts';
import { RefusedError } from '../../shared/errors.ts';
import type { Family } from '../../shared/families/family.ts';
import { FAMILIES, FAMILY_NAMES } from '../../shared/families/registry.ts';
import type { KeyFamily } from '../../shared/keys.ts';
import type { Environment } from '../../shared/secrets.ts';
import type { SignerConfig } from '../../shared/signer.ts';
import type { Journal } from '../journal/model/journal.ts';
import type { Keyring } from './keystore/keyring.ts';
import { createPkcs11Signer } from './pkcs11/signer.ts';
import { createPracticeSigner } from './practice.ts';
import type { OtherFamily, Signer } from './signer.ts';
import { verified } from './verified.ts';
import { onlyWatched } from './watch.ts';

type Account = AccountConfig & { name: string };

/** The parts of a desk that are needed to open a signer. */
export type KeyAccess = {
  config: Config;
  keyring: Keyring;
  environment: Environment;
  journal: Journal;
  signsFor?: string;
};

type Holder = AccountConfig['signer'];

/** Whether config.json shows that a signer may hold a family's key. A keystore shows it only when opened. */
const HOLDS_KEY: {
  [Kind in Holder['kind']]: (signer: SignerConfig<Kind>) => Record<OtherFamily, boolean>;
} = {
  practice: () => ({ ton: true, tron: true, solana: true }),
  keystore: () => ({ ton: true, tron: true, solana: true }),
  ledger: ({ tronPath }) => ({ ton: false, tron: Boolean(tronPath), solana: false }),
  'aws-kms': ({ tronKeyId, solanaKeyId }) => ({
    ton: false,
    tron: Boolean(tronKeyId),
    solana: Boolean(solanaKeyId),
  }),
  pkcs11: ({ tonKey, tronKey, solanaKey }) => ({
    ton: Boolean(tonKey),
    tron: Boolean(tronKey),
    solana: Boolean(solanaKey),
  }),
  fireblocks: () => ({ ton: false, tron: false, solana: false }),
  safe: () => ({ ton: false, tron: false, solana: false }),
  tonconnect: () => ({ ton: true, tron: false, solana: false }),
  watch: () => ({ ton: false, tron: false, solana: false }),
};

const NO_SOLANA_ON_LEDGER =
  " A Ledger's Solana app shows at most four instructions and no memo, so it could not show what Waybill asks it to sign.";

export function holdsKey<Kind extends Holder['kind']>(
  signer: SignerConfig<Kind>,
  family: Family,
): boolean {
  const kind: Kind = signer.kind;
  return family === 'evm' || HOLDS_KEY[kind](signer)[family];
}

/** Finds an account by any of its addresses, since its name can change. */
export function accountAt(config: Config, address: string): Account {
  const account = findAccount(config, address);
  if (!account) throw new RefusedError(noAccount(address));
  return account;
}

/** Why config.json rules out signing. It opens no signer, so it can be reported before approval. */
export function whyCannotSign(config: Config, address: string): string | null {
  const account = findAccount(config, address);
  if (!account) return noAccount(address);

  const { name, signer } = account;
  if (signer.kind === 'watch') return onlyWatched(name);

  const family = familyAt(account, address);
  if (holdsKey(signer, family)) return null;

  const why = signer.kind === 'ledger' && family === 'solana' ? NO_SOLANA_ON_LEDGER : '';
  return `The signer of "${name}" holds no key for ${FAMILIES[family].title}.${why}`;
}

export function refuseUnlessSignable(config: Config, addresses: readonly string[]): void {
  for (const address of new Set(addresses)) {
    const reason = whyCannotSign(config, address);
    if (reason) throw new RefusedError(reason);
  }
}

/**
 * The only way to get a signer. The signer verifies every signature that it returns. Open it at the
 * address that is to sign, since it may leave out the keys of other families.
 */
export async function openSigner(access: KeyAccess, at: string): Promise<Signer> {
  const account = accountAt(access.config, at);
  const { name, address } = account;

  const signer = await createSigner(access, account, familyAt(account, at));
  if (signer.address !== address) {
    throw new RefusedError(
      `The signer of "${name}" holds the key of ${signer.address}, but the configuration gives ${address}.`,
    );
  }
  return verified(name, signer.address, signer);
}

/** The address of the key that an account's signer names for a family. config.json need not have it yet. */
export async function readAddress(
  access: KeyAccess,
  account: Account,
  family: KeyFamily,
): Promise<string> {
  return must((await createSigner(access, account, family))[family]).address;
}

async function createSigner(
  access: KeyAccess,
  { name, address, signer }: Account,
  family: Family,
): Promise<Signer> {
  switch (signer.kind) {
    case 'practice':
      return createPracticeSigner(name);
    case 'keystore':
      return access.keyring.open(name, signer);
    case 'ledger': {
      const { createLedgerSigner, ledgerSignerAt } = await import('./ledger/signer.ts');
      const { tronPath: path, speculosPort } = signer;
      if (family !== 'tron' || !path) return createLedgerSigner(signer);

      // The device runs one app at a time, so it cannot be asked for its EVM address now.
      const { openLedgerTronKey } = await import('./ledger/tron.ts');
      const tron = await openLedgerTronKey({ path, speculosPort });
      return { ...ledgerSignerAt(must(address), signer), tron };
    }
    case 'aws-kms':
      return (await import('./aws-kms.ts')).createKmsSigner(name, signer, family);
    case 'fireblocks': {
      const { createFireblocksSigner } = await import('./fireblocks/signer.ts');
      return createFireblocksSigner(access, name, must(address), signer);
    }
    case 'pkcs11':
      return createPkcs11Signer(name, signer, access.environment.WAYBILL_PKCS11_PIN, family);
    case 'safe':
      throw new RefusedError(
        `"${name}" is a Safe. The desk writes files for its payments and refunds, and its owners do all else in Safe's own app.`,
      );
    case 'tonconnect':
      throw new RefusedError(`"${name}" is a wallet app, which signs only what it sends itself.`);
    case 'watch':
      throw new RefusedError(onlyWatched(name));
  }
}

export function findAccount({ accounts }: Config, address: string): Account | undefined {
  const entry = Object.entries(accounts).find(([, each]) =>
    FAMILY_NAMES.some((family) => addressOn(each, family) === address),
  );
  return entry && { name: entry[0], ...entry[1] };
}

function familyAt(account: Account, address: string): Family {
  return must(FAMILY_NAMES.find((family) => addressOn(account, family) === address));
}

function noAccount(address: string): string {
  return `No account of this home has the address ${address}.`;
}
