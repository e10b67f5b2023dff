import { type ReactNode, useState } from 'react';
import { FAMILIES } from '../../../shared/families/registry.ts';
import type { KeyFamily } from '../../../shared/keys.ts';
import type { AccountSettings } from '../../../shared/settings.ts';
import { FormDialog } from '../../components/form/form-dialog.tsx';
import { HEX_INPUT } from '../../components/form/hex-input.ts';
import { useFields } from '../../components/form/use-fields.ts';
import { Notice } from '../../components/notice.tsx';
import { textField } from '../fields.ts';
import { SettingInput } from '../setting-input.tsx';
import { useChange } from '../use-change.ts';
import { FamilyChoice } from './family-choice.tsx';

const KEYS = {
  'aws-kms': {
    label: 'Key',
    tron: 'The id, alias or ARN of an ECC_SECG_P256K1 key. It may be the EVM key.',
    solana: 'The id, alias or ARN of an ECC_NIST_EDWARDS25519 key.',
  },
  pkcs11: {
    label: 'Key label',
    tron: 'A secp256k1 key pair in the same token. It may be the EVM key.',
    solana: 'An Ed25519 key pair in the same token.',
  },
};

type Props = {
  account: AccountSettings;
  signer: 'watch' | keyof typeof KEYS;
  first: KeyFamily;
  onClose(): void;
};

/** Takes a watched account's address, or else names the key from which the address is read. */
export function AddressDialog({ account, signer, first, onClose }: Props): ReactNode {
  const [family, setFamily] = useState(first);
  const key = signer === 'watch' ? null : KEYS[signer];

  const fields = useFields({
    text: key
      ? textField('', /./, 'Name the key.')
      : { initial: '', parse: (text) => FAMILIES[family].parseAddress(text) },
  });
  const save = useChange<{ text: string }>(
    ({ text }) => ({ kind: 'account-address', account: account.name, family, text }),
    onClose,
  );

  return (
    <FormDialog
      title={`Set an address of ${account.name}`}
      submit={key ? 'Read and save its address' : 'Save the address'}
      fields={fields}
      action={save}
      onClose={onClose}
    >
      <FamilyChoice value={family} onChange={setFamily} />
      <SettingInput
        label={key?.label ?? 'Address'}
        description={key?.[family]}
        styles={key ? undefined : HEX_INPUT}
        data-autofocus
        {...fields.bind('text')}
      />
      {account[family] && (
        <Notice tone="warn" title={`This replaces its address on ${FAMILIES[family].title}`}>
          Money at the old address stays there. An address with transfers cannot be replaced.
        </Notice>
      )}
    </FormDialog>
  );
}
