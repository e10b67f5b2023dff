import type { ReactNode } from 'react';
import type { Secret } from '../../../shared/secrets.ts';
import { useApi } from '../../api/api.tsx';
import { useAction } from '../../api/use-action.ts';
import { FormDialog } from '../../components/form/form-dialog.tsx';
import { useFields } from '../../components/form/use-fields.ts';
import { textField } from '../fields.ts';
import { SettingInput } from '../setting-input.tsx';

export function SecretDialog({ name, title, onClose }: Secret & { onClose(): void }): ReactNode {
  const api = useApi();
  const fields = useFields({ secret: textField('', /./, `Give the ${title}.`) });
  const set = useAction(
    ({ secret }: { secret: string }) => api.secrets.set.call({ name, secret }),
    onClose,
  );

  return (
    <FormDialog
      title={`Set the ${title}`}
      submit="Store it"
      fields={fields}
      action={set}
      onClose={onClose}
    >
      <SettingInput
        type="password"
        label={title}
        description={`It is never shown again. The command line still reads ${name}.`}
        data-autofocus
        {...fields.bind('secret')}
      />
    </FormDialog>
  );
}
