import type { Config, ConfigInput } from '../../../../shared/config.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import type { LedgerAccount, LedgerTronKey, NewLedgerAccount } from '../../../../shared/keys.ts';
import { quoted } from '../../../../shared/parsed.ts';
import type { SignerConfig } from '../../../../shared/signer.ts';
import type { Desk } from '../../model/desk.ts';
import { refuseAsAccountName } from '../../payees/names.ts';
import type { EditConfig } from '../settings/config-store.ts';
import { giveAddress, refuseIfKnown, refuseNewAddress } from '../settings/duplicates.ts';

const COIN_TYPE = { evm: 60, tron: 195 };

/** Ledger Live counts accounts in the third place of a path, and most other wallets in the last. */
function usualPaths(coinType: number): string[] {
  return [
    ...[0, 1, 2, 3, 4].map((index) => `m/44'/${coinType}'/${index}'/0/0`),
    ...[1, 2, 3, 4].map((index) => `m/44'/${coinType}'/0'/0/${index}`),
  ];
}

export async function listLedgerAccounts(
  family: keyof typeof COIN_TYPE,
  speculosPort?: number,
  only?: string,
): Promise<LedgerAccount[]> {
  const addressAt =
    family === 'tron'
      ? (await import('../../../signers/ledger/tron.ts')).ledgerTronAddress
      : (await import('../../../signers/ledger/signer.ts')).ledgerAddress;

  const accounts: LedgerAccount[] = [];
  for (const path of only ? [only] : usualPaths(COIN_TYPE[family])) {
    accounts.push({ path, address: await addressAt({ path, speculosPort }) });
  }
  return accounts;
}

/** Adds the account once a person has accepted its address on the device. */
export async function addLedgerAccount(
  desk: Desk,
  editConfig: EditConfig,
  { name, ...place }: NewLedgerAccount,
): Promise<LedgerAccount & { name: string }> {
  const { ledgerAddress } = await import('../../../signers/ledger/signer.ts');

  const offered = await ledgerAddress(place);
  refuseIfKnown(desk.config, name, [offered]);
  await refuseAsAccountName(desk, name, offered);
  const address = await ledgerAddress(place, true);

  await editConfig((settings) => {
    refuseIfKnown(settings, name, [address]);
    settings.accounts = {
      ...settings.accounts,
      [name]: { address, signer: { kind: 'ledger', ...place } },
    };
  });
  return { name, address, path: place.path };
}

/** The Tron addresses of the device that holds the account `name`. */
export function listLedgerTronKeys(
  { config }: Desk,
  name: string,
  only?: string,
): Promise<LedgerAccount[]> {
  return listLedgerAccounts('tron', ledgerOf(config.accounts, name).speculosPort, only);
}

/** Gives a Ledger account its Tron address, once a person has accepted it on the device. */
export async function addLedgerTronKey(
  { config }: Desk,
  editConfig: EditConfig,
  { name, path }: LedgerTronKey,
): Promise<LedgerAccount & { name: string }> {
  const { ledgerTronAddress } = await import('../../../signers/ledger/tron.ts');
  const place = { path, speculosPort: ledgerOf(config.accounts, name).speculosPort };

  refuseNewAddress(config, name, 'tron', await ledgerTronAddress(place));
  const address = await ledgerTronAddress(place, true);

  await editConfig((settings) => {
    ledgerOf(settings.accounts, name).tronPath = path;
    giveAddress(settings, name, 'tron', address);
  });
  return { name, address, path };
}

function ledgerOf(
  accounts: ConfigInput['accounts'] | Config['accounts'],
  name: string,
): SignerConfig<'ledger'> {
  const signer = accounts?.[name]?.signer;
  if (signer?.kind === 'ledger') return signer;
  throw new RefusedError(
    `The configuration has no account ${quoted(name)} on a Ledger. Add it with the Ethereum app first.`,
  );
}
