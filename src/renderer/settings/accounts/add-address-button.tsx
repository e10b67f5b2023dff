import type { ReactNode } from 'react';
import { KEY_FAMILIES } from '../../../shared/keys.ts';
import type { AccountSettings } from '../../../shared/settings.ts';
import { DialogButton } from '../../components/form/dialog-button.tsx';
import { AddressDialog } from './address-dialog.tsx';
import { LedgerDialog } from './ledger-dialog.tsx';
import { MoreKeysDialog } from './more-keys-dialog.tsx';

/** Gives an account an address on Tron or Solana, in the way that its signer needs. */
export function AddAddressButton({ account }: { account: AccountSettings }): ReactNode {
  const { name, signer } = account;
  const missing = KEY_FAMILIES.filter((family) => !account[family]);
  const first = missing[0] ?? 'tron';

  const button = (label: string, dialog: (close: () => void) => ReactNode): ReactNode => (
    <DialogButton size="xs" dialog={dialog}>
      {label}
    </DialogButton>
  );

  switch (signer) {
    case 'keystore':
      return button('Add a Tron or Solana key', (close) => (
        <MoreKeysDialog name={name} first={first} onClose={close} />
      ));
    case 'ledger':
      return (
        !account.tron &&
        button('Add a Tron address', (close) => <LedgerDialog tronFor={name} onClose={close} />)
      );
    case 'watch':
    case 'aws-kms':
    case 'pkcs11':
      return button('Set a Tron or Solana address', (close) => (
        <AddressDialog account={account} signer={signer} first={first} onClose={close} />
      ));
    case 'fireblocks':
    case 'practice':
    case 'safe':
    case 'tonconnect':
      return null;
  }
}
