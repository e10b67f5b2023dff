import { Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { FormDialog } from '../../components/form/form-dialog.tsx';
import { useFields } from '../../components/form/use-fields.ts';
import { Notice } from '../../components/notice.tsx';
import { textField } from '../fields.ts';
import { SettingInput } from '../setting-input.tsx';
import { useChange } from '../use-change.ts';
import { ADDRESS_FIELD, NAME_FIELD } from './account-fields.ts';
import { AccountInputs } from './account-inputs.tsx';

export function Pkcs11Dialog({ onClose }: { onClose(): void }): ReactNode {
  const fields = useFields({
    name: NAME_FIELD,
    address: ADDRESS_FIELD,
    module: textField('', /./, 'Give the path of the vendor’s library.'),
    token: textField('', /./, 'Give the token’s label.'),
    key: textField('', /./, 'Give the label of a secp256k1 key pair.'),
  });
  const add = useChange<NonNullable<typeof fields.values>>(
    ({ name, address, module, token, key }) => ({
      kind: 'add-account',
      name,
      address,
      signer: { kind: 'pkcs11', module, token, key },
    }),
    onClose,
  );

  return (
    <FormDialog
      title="Add an account in an HSM or a token"
      submit="Add the account"
      fields={fields}
      action={add}
      onClose={onClose}
    >
      <AccountInputs bind={fields.bind} />
      <SettingInput
        label="Library"
        description="The path of the vendor’s library, which runs inside Waybill."
        {...fields.bind('module')}
      />
      <Group grow align="flex-start" gap="xs">
        <SettingInput label="Token label" {...fields.bind('token')} />
        <SettingInput label="Key label" {...fields.bind('key')} />
      </Group>
      <Notice tone="neutral" title="Test the signer once it is added">
        Its PIN goes under Secrets, on this page, or in WAYBILL_PKCS11_PIN.
      </Notice>
    </FormDialog>
  );
}
