import { Group, Paper, Stack, Switch, Title } from '@mantine/core';
import type { ReactNode } from 'react';
import { FAMILIES } from '../../../shared/families/registry.ts';
import { KEY_FAMILIES } from '../../../shared/keys.ts';
import type { AccountSettings, SettingsView } from '../../../shared/settings.ts';
import { describeTest, isPartial } from '../../../shared/signer-test.ts';
import { useApi } from '../../api/api.tsx';
import { useAction } from '../../api/use-action.ts';
import { ActionButton } from '../../components/action-button.tsx';
import { Copyable } from '../../components/copyable.tsx';
import { Fact, Facts } from '../../components/facts.tsx';
import { Failure } from '../../components/failure.tsx';
import { DialogButton } from '../../components/form/dialog-button.tsx';
import { isLockedError } from '../../components/keys/locked-error.ts';
import { UnlockDialog } from '../../components/keys/unlock-dialog.tsx';
import { useKeys } from '../../components/keys/use-keys.ts';
import { Notice } from '../../components/notice.tsx';
import { Prose } from '../../components/prose.tsx';
import { Tag } from '../../components/tag.tsx';
import { PolicyDialog } from '../policy/policy-dialog.tsx';
import { RemoveButton } from '../remove-button.tsx';
import { useChange } from '../use-change.ts';
import { AddAddressButton } from './add-address-button.tsx';
import { SIGNER_NAMES } from './signer-names.ts';

type Props = { account: AccountSettings; settings: SettingsView };

export function AccountCard({ account, settings }: Props): ReactNode {
  const { name, address, signer, policy } = account;
  const api = useApi();
  const keys = useKeys();
  const key = keys.find((each) => each.name === name);
  const test = useAction(() => api.keys.test.call({ name }));
  const lock = useAction(() => api.keys.lock.call(), test.reset);
  const forget = useAction(() => api.keys.forgetPassphrase.call({ name }), test.reset);
  const autoRefund = useChange((on: boolean) => ({ kind: 'auto-refund', account: name, on }));

  return (
    <Paper component="article" aria-label={name} withBorder p="sm" bg="transparent">
      <Stack gap={8}>
        <Group gap={8}>
          <Title order={3}>{name}</Title>
          {key && (
            <Tag label={key.locked ? 'Locked' : 'Unlocked'} tone={key.locked ? 'warn' : 'good'} />
          )}
          <Group gap={8} ml="auto">
            {key?.locked && (
              <DialogButton
                size="xs"
                dialog={(close) => <UnlockDialog name={name} onClose={close} />}
              >
                Unlock
              </DialogButton>
            )}
            {key?.remembered && (
              <ActionButton action={forget} variant="default" size="xs">
                Forget the passphrase
              </ActionButton>
            )}
            {key?.locked === false && !key.remembered && (
              <ActionButton action={lock} variant="default" size="xs">
                {keys.filter(({ locked, remembered }) => !locked && !remembered).length > 1
                  ? 'Lock all keys'
                  : 'Lock'}
              </ActionButton>
            )}
            <AddAddressButton account={account} />
            {signer !== 'watch' && (
              <ActionButton action={test} variant="default" size="xs">
                Test the signer
              </ActionButton>
            )}
            {signer !== 'watch' && (
              <DialogButton
                size="xs"
                dialog={(close) => (
                  <PolicyDialog account={name} settings={settings} onClose={close} />
                )}
              >
                Edit the policy
              </DialogButton>
            )}
            <RemoveButton
              noun="account"
              name={name}
              change={{ kind: 'remove-account', account: name }}
              trigger={{ size: 'xs' }}
            >
              {`Its money and positions stay on the chains, and are no longer shown here.${key ? ` Its key file, ${key.file}, is kept.` : ''}`}
            </RemoveButton>
          </Group>
        </Group>

        <Facts>
          <Fact label="Address">
            {KEY_FAMILIES.every((family) => account[family] !== address) && (
              <Copyable value={address} whole />
            )}
          </Fact>
          {KEY_FAMILIES.map((family) => {
            const other = account[family];
            return (
              <Fact key={family} label={`On ${FAMILIES[family].title}`}>
                {other && <Copyable value={other} whole />}
              </Fact>
            );
          })}
          <Fact label="Signer">{SIGNER_NAMES[signer]}</Fact>
          <Fact label="Key file">{key?.file}</Fact>
          <Fact label="Policy">
            {policy.length === 0
              ? 'None is set.'
              : policy.map((rule, place) => (
                  // biome-ignore lint/suspicious/noArrayIndexKey: two rules can read alike
                  <div key={place}>
                    <Prose>{rule}</Prose>
                  </div>
                ))}
          </Fact>
        </Facts>

        {signer !== 'watch' && signer !== 'tonconnect' && (
          <Switch
            label="Refund expired transfers automatically"
            checked={account.autoRefund}
            disabled={autoRefund.busy}
            onChange={({ target }) => autoRefund.run(target.checked)}
          />
        )}
        <Failure title="The setting was not saved" error={autoRefund.error} />

        {test.busy && signer === 'ledger' && (
          <Notice tone="active" title="Accept the test message on the Ledger" />
        )}
        {test.result !== undefined && (
          <Notice
            tone={isPartial(test.result) ? 'warn' : 'good'}
            title={isPartial(test.result) ? 'Not every key was tested' : 'The signer works'}
          >
            {describeTest(test.result)} This moved no money.
          </Notice>
        )}
        {isLockedError(test.error) && key?.locked && (
          <Notice tone="warn" title="Unlock the key, then test it again." />
        )}
        <Failure
          title="The signer failed its test"
          error={isLockedError(test.error) ? null : test.error}
        />
        <Failure title="The key was not locked" error={lock.error ?? forget.error} />
      </Stack>
    </Paper>
  );
}
