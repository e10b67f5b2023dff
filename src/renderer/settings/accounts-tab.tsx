import { NativeSelect, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { SettingsView } from '../../shared/settings.ts';
import { useNetwork } from '../api/network.ts';
import { Copyable } from '../components/copyable.tsx';
import { useFields } from '../components/form/use-fields.ts';
import { Notice } from '../components/notice.tsx';
import type { Column } from '../components/table/column.ts';
import { ShortTable } from '../components/table/short-table.tsx';
import { choiceOf } from '../format/names.ts';
import { AccountCard } from './accounts/account-card.tsx';
import { AddAccountButton } from './accounts/add-account-button.tsx';
import { SecretsTopic } from './accounts/secrets-topic.tsx';
import { textField } from './fields.ts';
import { SettingsForm } from './settings-form.tsx';
import { Topic } from './topic.tsx';

const WALLETS: readonly Column<{ name: string; ton: string }>[] = [
  { title: 'Account', cell: ({ name }) => name },
  { title: 'Wallet', cell: ({ ton }) => <Copyable value={ton} whole /> },
];

export function AccountsTab({ settings }: { settings: SettingsView }): ReactNode {
  const { accounts, folder } = settings;
  const { chains, accounts: wallets } = useNetwork();
  const onTon = wallets.flatMap(({ name, ton }) => (ton ? { name, ton } : []));

  return (
    <>
      <Topic
        title="Accounts"
        about="Who can pay. An account has the same address on every EVM chain."
        action={<AddAccountButton />}
      >
        {accounts.length > 0 ? (
          accounts.map((account) => (
            <AccountCard key={account.name} account={account} settings={settings} />
          ))
        ) : (
          <Notice tone="warn" title="There is no account yet">
            Add one to pay from, or to watch.
          </Notice>
        )}
      </Topic>

      {onTon.length > 0 && (
        <Topic title="Wallets on TON" about="What each account pays from on TON.">
          <ShortTable
            label="Wallets on TON"
            columns={WALLETS}
            rows={onTon}
            keyOf={({ name }) => name}
          />
        </Topic>
      )}

      {accounts.length > 0 && chains.length > 0 && (
        <Topic title="Defaults" about="For a transfer that does not say who pays, or from where.">
          <DefaultsForm settings={settings} />
        </Topic>
      )}

      <SecretsTopic />

      <Topic title="Home" about="The folder that holds the settings and the journal.">
        <Text>
          <Copyable value={folder} whole />
        </Text>
      </Topic>
    </>
  );
}

function DefaultsForm({ settings }: { settings: SettingsView }): ReactNode {
  const { accounts, defaults } = settings;
  const { chains } = useNetwork();
  const unset = { value: '', label: 'Not set', disabled: true };

  const fields = useFields({
    account: textField(defaults.account ?? '', /./, 'Choose an account.'),
    fromChain: textField(defaults.fromChain ?? '', /./, 'Choose a chain.'),
  });

  return (
    <SettingsForm fields={fields} describe={(values) => ({ kind: 'defaults', ...values })}>
      <NativeSelect
        label="Account"
        data={[unset, ...accounts.map(({ name }) => name)]}
        {...fields.bind('account')}
      />
      <NativeSelect
        label="Pay from"
        data={[unset, ...chains.map(({ name }) => choiceOf(name))]}
        {...fields.bind('fromChain')}
      />
    </SettingsForm>
  );
}
