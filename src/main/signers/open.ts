import { must } from '../../shared/collections.ts';
import type { AccountConfig, Config } from '../../shared/config.ts';
import { addressOn } from '../../shared/config.ts';
import { RefusedError } from '../../shared/errors.ts';
import type { Family } from '../../shared/families/family.ts';
import { FAMILIES, FAMILY_NAMES } from '../../shared/families/registry.ts';
import type { Environment } from '../../shared/secrets.ts';
import type { Keyring } from './keystore/keyring.ts';
import { createPkcs11Signer } from './pkcs11/signer.ts';
import { createPracticeSigner } from './practice.ts';
import type { Signer } from './signer.ts';
import { verified } from './verified.ts';
import { onlyWatched } from './watch.ts';

type Account = AccountConfig & { name: string };

/** The parts of a desk that are needed to open a signer. */
export type KeyAccess = {
  config: Config;
  keyring: Keyring;
  environment: Environment;
};

/** Whether config.json shows that a signer may hold a family's key. */
const HOLDS_KEY: Record<Family, (signer: AccountConfig['signer']) => boolean> = {
  evm: () => true,
  ton: (signer) =>
    signer.kind === 'pkcs11'
      ? Boolean(signer.tonKey)
      : signer.kind !== 'aws-kms' && signer.kind !== 'ledger',
  tron: ({ kind }) => kind === 'practice',
  solana: ({ kind }) => kind === 'practice',
};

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

  const family = must(FAMILY_NAMES.find((each) => addressOn(account, each) === address));
  return HOLDS_KEY[family](signer)
    ? null
    : `The signer of "${name}" holds no key for ${FAMILIES[family].title}.`;
}

export function refuseUnlessSignable(config: Config, addresses: readonly string[]): void {
  for (const address of new Set(addresses)) {
    const reason = whyCannotSign(config, address);
    if (reason) throw new RefusedError(reason);
  }
}

/** The only way to get a signer. The signer verifies every signature that it returns. */
export async function openSigner(access: KeyAccess, at: string): Promise<Signer> {
  const account = accountAt(access.config, at);
  const { name, address } = account;

  const signer = await createSigner(access, account);
  if (signer.address !== address) {
    throw new RefusedError(
      `The signer of "${name}" holds the key of ${signer.address}, but config.json gives ${address}.`,
    );
  }
  return verified(name, signer.address, signer);
}

async function createSigner(access: KeyAccess, { name, signer }: Account): Promise<Signer> {
  switch (signer.kind) {
    case 'practice':
      return createPracticeSigner(name);
    case 'keystore':
      return access.keyring.open(name, signer);
    case 'ledger':
      return (await import('./ledger/signer.ts')).createLedgerSigner(signer);
    case 'aws-kms':
      return (await import('./aws-kms.ts')).createKmsSigner(name, signer);
    case 'pkcs11':
      return createPkcs11Signer(name, signer, access.environment.WAYBILL_PKCS11_PIN);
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

function noAccount(address: string): string {
  return `No account in config.json has the address ${address}.`;
}
