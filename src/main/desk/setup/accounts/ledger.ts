import type { LedgerAccount, NewLedgerAccount } from '../../../../shared/keys.ts';
import type { Desk } from '../../model/desk.ts';
import { refuseAsAccountName } from '../../payees/contacts.ts';
import type { EditConfig } from '../settings/config-store.ts';
import { refuseIfKnown } from './duplicates.ts';

/** Ledger Live counts accounts in the third place of a path, and most other wallets in the last. */
const USUAL_PATHS = [
  ...[0, 1, 2, 3, 4].map((index) => `m/44'/60'/${index}'/0/0`),
  ...[1, 2, 3, 4].map((index) => `m/44'/60'/0'/0/${index}`),
];

export async function listLedgerAccounts(
  speculosPort?: number,
  only?: string,
): Promise<LedgerAccount[]> {
  const { ledgerAddress } = await import('../../../signers/ledger/signer.ts');

  const accounts: LedgerAccount[] = [];
  for (const path of only ? [only] : USUAL_PATHS) {
    accounts.push({ path, address: await ledgerAddress({ path, speculosPort }) });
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
