import type { ReactNode } from 'react';
import type { Address } from 'viem';
import { FAMILIES } from '../../../shared/families/registry.ts';
import { KEY_FAMILIES, type KeyFamily } from '../../../shared/keys.ts';
import { SAFE_HOURS } from '../../../shared/signer.ts';
import { FormDialog } from '../../components/form/form-dialog.tsx';
import { type Field, useFields } from '../../components/form/use-fields.ts';
import { Notice } from '../../components/notice.tsx';
import { useChange } from '../use-change.ts';
import { ADDRESS_FIELD, NAME_FIELD } from './account-fields.ts';
import { AccountInputs } from './account-inputs.tsx';

type Closing = { onClose(): void };

/** On EVM chains, on Tron or on Solana. */
const WATCHED_FIELD: Field<{ address?: Address } & { [F in KeyFamily]?: string }> = {
  initial: '',
  parse(text) {
    const family = KEY_FAMILIES.find((each) => FAMILIES[each].looksLikeAddress(text));
    const parsed = FAMILIES[family ?? 'evm'].parseAddress(text);
    return 'error' in parsed ? parsed : { value: { [family ?? 'address']: parsed.value } };
  },
};

export function WatchDialog({ onClose }: Closing): ReactNode {
  const fields = useFields({ name: NAME_FIELD, address: WATCHED_FIELD });
  const add = useChange<NonNullable<typeof fields.values>>(
    ({ name, address }) => ({ kind: 'add-account', name, ...address, signer: { kind: 'watch' } }),
    onClose,
  );

  return (
    <FormDialog
      title="Watch an account"
      submit="Add the account"
      fields={fields}
      action={add}
      onClose={onClose}
    >
      <AccountInputs bind={fields.bind} placeholder="On an EVM chain, Tron or Solana" />
      <Notice tone="neutral" title="This desk will hold no key for it">
        You can plan and track its transfers, but not send or refund them.
      </Notice>
    </FormDialog>
  );
}

export function SafeDialog({ onClose }: Closing): ReactNode {
  const fields = useFields({ name: NAME_FIELD, address: ADDRESS_FIELD });
  const add = useChange<NonNullable<typeof fields.values>>(
    (values) => ({
      kind: 'add-account',
      ...values,
      signer: { kind: 'safe', signWithinHours: SAFE_HOURS },
    }),
    onClose,
  );

  return (
    <FormDialog
      title="Add a Safe"
      submit="Add the account"
      fields={fields}
      action={add}
      onClose={onClose}
    >
      <AccountInputs bind={fields.bind} />
      <Notice tone="neutral" title="Its batches leave as files">
        The owners load each into Safe's Transaction Builder, and have {SAFE_HOURS} hours to execute
        it. Test the signer afterwards, to see on which chains the Safe exists.
      </Notice>
    </FormDialog>
  );
}
