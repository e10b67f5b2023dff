import type { ReactNode } from 'react';
import { SAFE_HOURS, type SignerConfig } from '../../../shared/signer.ts';
import { FormDialog } from '../../components/form/form-dialog.tsx';
import { useFields } from '../../components/form/use-fields.ts';
import { Notice } from '../../components/notice.tsx';
import { useChange } from '../use-change.ts';
import { ADDRESS_FIELD, NAME_FIELD } from './account-fields.ts';
import { AccountInputs } from './account-inputs.tsx';

type Closing = { onClose(): void };

export function WatchDialog({ onClose }: Closing): ReactNode {
  return (
    <AddressDialog title="Watch an account" signer={{ kind: 'watch' }} onClose={onClose}>
      <Notice tone="neutral" title="This desk will hold no key for it">
        You can plan and track its transfers, but not send or refund them.
      </Notice>
    </AddressDialog>
  );
}

export function SafeDialog({ onClose }: Closing): ReactNode {
  return (
    <AddressDialog
      title="Add a Safe"
      signer={{ kind: 'safe', signWithinHours: SAFE_HOURS }}
      onClose={onClose}
    >
      <Notice tone="neutral" title="Its batches leave as files">
        The owners load each into Safe's Transaction Builder, and have {SAFE_HOURS} hours to execute
        it. Test the signer afterwards, to see on which chains the Safe exists.
      </Notice>
    </AddressDialog>
  );
}

type Props = Closing & { title: string; signer: SignerConfig; children: ReactNode };

function AddressDialog({ title, signer, onClose, children }: Props): ReactNode {
  const fields = useFields({ name: NAME_FIELD, address: ADDRESS_FIELD });
  const add = useChange<NonNullable<typeof fields.values>>(
    (values) => ({ kind: 'add-account', ...values, signer }),
    onClose,
  );

  return (
    <FormDialog
      title={title}
      submit="Add the account"
      fields={fields}
      action={add}
      onClose={onClose}
    >
      <AccountInputs bind={fields.bind} />
      {children}
    </FormDialog>
  );
}
