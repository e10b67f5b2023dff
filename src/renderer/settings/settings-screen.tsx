import { Anchor, Tabs, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ComponentType, ReactNode } from 'react';
import { NOTICES_FILE } from '../../shared/notices-file.ts';
import type { SettingsView } from '../../shared/settings.ts';
import { useApi } from '../api/api.tsx';
import { useMay, useMe } from '../api/me.ts';
import { Allowed } from '../components/allowed.tsx';
import { Failure } from '../components/failure.tsx';
import { Loading } from '../components/loading.tsx';
import { Screen } from '../components/screen.tsx';
import { useQueryString } from '../routing/use-query-string.ts';
import { AccountsTab } from './accounts-tab.tsx';
import { AuditTab } from './audit/audit-tab.tsx';
import { ChainsTab } from './chains/chains-tab.tsx';
import { HomeTab } from './home-tab.tsx';
import { LimitsTab } from './limits-tab.tsx';
import { RailsTab } from './rails-tab.tsx';
import { ScreeningTab } from './screening-tab.tsx';
import classes from './settings.module.css';
import { useWaiting } from './team/use-waiting.ts';
import { UsersTab } from './team/users-tab.tsx';
import { WaitingChanges } from './team/waiting-changes.tsx';
import { WebhooksTab } from './webhooks/webhooks-tab.tsx';

type Tab = {
  name: string;
  label: string;
  Panel: ComponentType<{ settings: SettingsView }>;
  /** Every control on it is an admin's. */
  isForAdmins?: true;
  /** A desk that one person runs does not have it. */
  isForTeams?: true;
};

const TABS: readonly [Tab, ...Tab[]] = [
  { name: 'accounts', label: 'Accounts', Panel: AccountsTab, isForAdmins: true },
  { name: 'chains', label: 'Chains', Panel: ChainsTab },
  { name: 'rails', label: 'Rails', Panel: RailsTab, isForAdmins: true },
  { name: 'limits', label: 'Limits', Panel: LimitsTab, isForAdmins: true },
  { name: 'screening', label: 'Screening', Panel: ScreeningTab, isForAdmins: true },
  { name: 'users', label: 'Users', Panel: UsersTab, isForAdmins: true, isForTeams: true },
  { name: 'webhooks', label: 'Webhooks', Panel: WebhooksTab, isForAdmins: true },
  { name: 'audit', label: 'Audit', Panel: AuditTab },
  { name: 'home', label: 'Home', Panel: HomeTab, isForAdmins: true },
];

/** An admin of a team has one more, while a change waits or they are on it. */
function useTabs(chosen: string | null): readonly Tab[] {
  const { isTeam } = useMe();
  const changes = useWaiting();

  const tabs = TABS.filter(({ isForTeams }) => isTeam || !isForTeams);
  if (!changes || (changes.length === 0 && chosen !== 'waiting')) return tabs;
  return [
    ...tabs,
    { name: 'waiting', label: `Waiting (${changes.length})`, Panel: WaitingChanges },
  ];
}

export function SettingsScreen(): ReactNode {
  const mayChange = useMay('administer');
  const query = useQueryString();
  const tabs = useTabs(query.get('tab'));
  const current = tabs.find(({ name }) => name === query.get('tab')) ?? TABS[0];
  const { data: settings, error, refetch } = useQuery(useApi().settings.read.queryOptions());

  return (
    <Screen
      title="Settings"
      actions={
        <>
          {!mayChange && <Text c="dimmed">Only an admin can change the settings.</Text>}
          <Anchor href={`/${NOTICES_FILE}`} target="_blank">
            Third-party notices
          </Anchor>
        </>
      }
    >
      <Tabs
        value={current.name}
        onChange={(tab) => query.replace({ tab })}
        keepMounted={false}
        classNames={{ root: classes.tabs, tab: classes.tab, panel: classes.panel }}
      >
        <Tabs.List aria-label="Settings">
          {tabs.map(({ name, label }) => (
            <Tabs.Tab key={name} value={name}>
              {label}
            </Tabs.Tab>
          ))}
        </Tabs.List>

        {tabs.map(({ name, Panel, isForAdmins }) => (
          <Tabs.Panel key={name} value={name}>
            <Failure title="The settings could not be read" error={error} onRetry={refetch} />
            {settings ? (
              <Allowed to={isForAdmins ? 'administer' : 'read'}>
                <Panel settings={settings} />
              </Allowed>
            ) : (
              !error && <Loading>Reading…</Loading>
            )}
          </Tabs.Panel>
        ))}
      </Tabs>
    </Screen>
  );
}
