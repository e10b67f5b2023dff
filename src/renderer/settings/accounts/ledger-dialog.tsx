import { Radio, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { LedgerAccount } from '../../../shared/keys.ts';
import { useApi } from '../../api/api.tsx';
import { useAction } from '../../api/use-action.ts';
import { FormDialog } from '../../components/form/form-dialog.tsx';
import { useFields } from '../../components/form/use-fields.ts';
import { Notice } from '../../components/notice.tsx';
import { textField } from '../fields.ts';
import { SettingInput } from '../setting-input.tsx';
import { NAME_FIELD } from './account-fields.ts';

/** `tronFor` names an account on a Ledger, which is to get a key of the Tron app. */
type Props = { tronFor?: string; onClose(): void };

/**
 * Lists the Ledger's accounts, and adds the one that is chosen here and confirmed on the device.
 */
export function LedgerDialog({ tronFor, onClose }: Props): ReactNode {
  const api = useApi();
  const fields = useFields({ name: tronFor ? textField(tronFor, /./, '') : NAME_FIELD });
  const [chosen, choose] = useState<string>();

  const find = useAction<unknown, LedgerAccount[]>(() =>
    tronFor ? api.keys.ledgerTronKeys.call({ name: tronFor }) : api.keys.ledgerAccounts.call({}),
  );
  const accounts = find.result ?? [];
  const account = accounts.find(({ path }) => path === chosen) ?? accounts[0];

  const add = useAction(
    ({ name }: { name: string }) =>
      api.keys[tronFor ? 'addLedgerTronKey' : 'addLedger'].call({
        name,
        path: account?.path ?? '',
      }),
    onClose,
  );

  return (
    <FormDialog
      title={tronFor ? `Add a Tron address to ${tronFor}` : 'Add an account on a Ledger'}
      submit={account ? 'Confirm on the Ledger' : 'Read its accounts'}
      failure={account ? 'The account was not added' : 'The Ledger was not read'}
      size={account && 600}
      fields={fields}
      action={account ? add : find}
      onClose={onClose}
    >
      {!tronFor && <SettingInput label="Name" data-autofocus {...fields.bind('name')} />}
      {!account && (
        <Notice
          tone="neutral"
          title={`Plug in the Ledger, enter its PIN, and open its ${tronFor ? 'Tron' : 'Ethereum'} app`}
        >
          {tronFor
            ? 'Close Ledger Live. A Ledger cannot pay on Solana, since its Solana app could not show the transfers.'
            : 'Turn on blind signing in that app’s settings, and close Ledger Live.'}
        </Notice>
      )}
      {account && !add.busy && (
        <Radio.Group label="Account" value={account.path} onChange={choose}>
          {accounts.map(({ path, address }) => (
            <Radio
              key={path}
              value={path}
              mt={6}
              label={
                <Text span ff="monospace" size="sm">
                  {address}{' '}
                  <Text span inherit c="dimmed">
                    {path}
                  </Text>
                </Text>
              }
            />
          ))}
        </Radio.Group>
      )}
      {add.busy && (
        <Notice tone="active" title="Accept the address on the Ledger, if it is this one">
          <Text ff="monospace">{account?.address}</Text>
        </Notice>
      )}
    </FormDialog>
  );
}
