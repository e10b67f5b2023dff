import type { ReactNode } from 'react';
import { FormDialog } from '../../components/form/form-dialog.tsx';
import { useFields } from '../../components/form/use-fields.ts';
import { Notice } from '../../components/notice.tsx';
import { textField } from '../fields.ts';
import { SettingInput } from '../setting-input.tsx';
import { useChange } from '../use-change.ts';
import { ADDRESS_FIELD, NAME_FIELD } from './account-fields.ts';
import { AccountInputs } from './account-inputs.tsx';

export function KmsDialog({ onClose }: { onClose(): void }): ReactNode {
  const fields = useFields({
    name: NAME_FIELD,
    address: ADDRESS_FIELD,
    keyId: textField('', /./, 'Give the key’s id, alias or ARN.'),
    region: textField('', /^[a-z0-9-]+$/, 'Give a region, like eu-west-1.'),
  });
  const add = useChange<NonNullable<typeof fields.values>>(
    ({ name, address, keyId, region }) => ({
      kind: 'add-account',
      name,
      address,
      signer: { kind: 'aws-kms', keyId, region },
    }),
    onClose,
  );

  return (
    <FormDialog
      title="Add an account in AWS KMS"
      submit="Add the account"
      fields={fields}
      action={add}
      onClose={onClose}
    >
      <AccountInputs bind={fields.bind} />
      <SettingInput label="Key" placeholder="alias/treasury" {...fields.bind('keyId')} />
      <SettingInput label="Region" placeholder="eu-west-1" {...fields.bind('region')} />
      <Notice tone="neutral" title="Test the signer once it is added">
        The key’s spec must be ECC_SECG_P256K1. Credentials come from Waybill’s environment, and
        need kms:GetPublicKey and kms:Sign.
      </Notice>
    </FormDialog>
  );
}
