import { Tabs, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ComponentType, ReactNode } from 'react';
import type { SettingsView } from '../../shared/settings.ts';
import { useApi } from '../api/api.tsx';
import { useMay } from '../api/me.ts';
import { Allowed } from '../components/allowed.tsx';
import { Failure } from '../components/failure.tsx';
import { Loading } from '../components/loading.tsx';
import { Screen } from '../components/screen.tsx';
import { useQueryString } from '../routing/use-query-string.ts';
import { AccountsTab } from './accounts-tab.tsx';
import { AddressBookTab } from './address-book-tab.tsx';
import { AuditTab } from './audit-tab.tsx';
import { ChainsTab } from './chains/chains-tab.tsx';
import { HomeTab } from './home-tab.tsx';
import { LimitsTab } from './limits-tab.tsx';
import { RailsTab } from './rails-tab.tsx';
import classes from './settings.module.css';

type Tab = {
  name: string;
  label: string;
  Panel: ComponentType<{ settings: SettingsView }>;
  /** Every control on it is an admin's. */
  isForAdmins?: true;
};

const TABS: readonly [Tab, ...Tab[]] = [
  { name: 'accounts', label: 'Accounts', Panel: AccountsTab, isForAdmins: true },
  { name: 'chains', label: 'Chains', Panel: ChainsTab },
  { name: 'rails', label: 'Rails', Panel: RailsTab, isForAdmins: true },
  { name: 'limits', label: 'Limits', Panel: LimitsTab, isForAdmins: true },
  { name: 'contacts', label: 'Address book', Panel: AddressBookTab },
  { name: 'audit', label: 'Audit', Panel: AuditTab },
  { name: 'home', label: 'Home', Panel: HomeTab, isForAdmins: true },
];

export function SettingsScreen(): ReactNode {
  const mayChange = useMay('administer');
  const query = useQueryString();
  const current = TABS.find(({ name }) => name === query.get('tab')) ?? TABS[0];
  const { data: settings, error, refetch } = useQuery(useApi().settings.read.queryOptions());

  return (
    <Screen
      title="Settings"
      actions={!mayChange && <Text c="dimmed">Only an admin can change the settings.</Text>}
    >
      <Tabs
        value={current.name}
        onChange={(tab) => query.replace({ tab })}
        keepMounted={false}
        classNames={{ root: classes.tabs, tab: classes.tab, panel: classes.panel }}
      >
        <Tabs.List aria-label="Settings">
          {TABS.map(({ name, label }) => (
            <Tabs.Tab key={name} value={name}>
              {label}
            </Tabs.Tab>
          ))}
        </Tabs.List>

        {TABS.map(({ name, Panel, isForAdmins }) => (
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
