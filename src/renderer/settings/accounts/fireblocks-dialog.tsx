import type { ReactNode } from 'react';
import { fireblocksSchema } from '../../../shared/signer.ts';
import { FormDialog } from '../../components/form/form-dialog.tsx';
import { useFields } from '../../components/form/use-fields.ts';
import { Notice } from '../../components/notice.tsx';
import { textField } from '../fields.ts';
import { SettingInput } from '../setting-input.tsx';
import { useChange } from '../use-change.ts';
import { ADDRESS_FIELD, NAME_FIELD } from './account-fields.ts';
import { AccountInputs } from './account-inputs.tsx';

export function FireblocksDialog({ onClose }: { onClose(): void }): ReactNode {
  const fields = useFields({
    name: NAME_FIELD,
    address: ADDRESS_FIELD,
    vaultAccountId: textField('', /^\d+$/, 'Give the vault account’s number, like 0.'),
    assetId: textField('ETH', /^[\w-]+$/, 'Give an asset’s id, like ETH.'),
    region: textField('us', /^(us|eu2?|sandbox)$/, 'Give us, eu, eu2 or sandbox.'),
  });
  const add = useChange<NonNullable<typeof fields.values>>(
    ({ name, address, ...vault }) => ({
      kind: 'add-account',
      name,
      address,
      signer: fireblocksSchema.parse({ kind: 'fireblocks', ...vault }),
    }),
    onClose,
  );

  return (
    <FormDialog
      title="Add an account in Fireblocks"
      submit="Add the account"
      fields={fields}
      action={add}
      onClose={onClose}
    >
      <AccountInputs bind={fields.bind} />
      <SettingInput label="Vault account" placeholder="0" {...fields.bind('vaultAccountId')} />
      <SettingInput label="Asset with that address" {...fields.bind('assetId')} />
      <SettingInput label="Region: us, eu, eu2 or sandbox" {...fields.bind('region')} />
      <Notice tone="neutral" title="Test the signer once it is added">
        It needs the secrets WAYBILL_FIREBLOCKS_API_KEY and WAYBILL_FIREBLOCKS_SECRET_KEY. Your
        Fireblocks policy must allow raw signing and typed messages.
      </Notice>
    </FormDialog>
  );
}
