import { Group, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { unique } from '../../shared/collections.ts';
import { STATUSES } from '../../shared/transfer-state.ts';
import { payableTokens, useNetwork } from '../api/network.ts';
import { useRailChoices } from '../api/rails.ts';
import { SearchBox } from '../components/search-box.tsx';
import { choiceOf } from '../format/names.ts';
import { STATUS_BADGES } from '../format/statuses.ts';
import { usePayees } from '../payees/use-payees.ts';
import { DayFilter } from './day-filter.tsx';
import { NEEDS_YOU } from './filter.ts';
import { FilterMenu } from './filter-menu.tsx';

const STATUS_CHOICES = [
  { value: 'sending,in_flight', label: 'On its way' },
  { value: NEEDS_YOU, label: 'Needs you' },
  ...STATUSES.map((value) => ({
    value,
    label: value === 'failed' ? 'Failed or discarded' : STATUS_BADGES[value].label,
  })),
];

export function FilterBar(): ReactNode {
  const network = useNetwork();
  const { chains, rails } = network;
  const railChoices = useRailChoices(rails);
  const destinations = chains.map(({ name }) => choiceOf(name));
  const tokens = unique(
    chains.flatMap(({ name }) => payableTokens(network, name).map(({ token }) => token)),
  );
  const tokenChoices = tokens.map((token) => ({ value: token, label: token }));
  const accounts = network.accounts.map(({ name }) => ({ value: name, label: name }));
  const payees = (usePayees().data ?? []).map(({ id, name }) => ({ value: id, label: name }));

  return (
    <Stack gap={8}>
      <Group gap={8} wrap="nowrap">
        <SearchBox
          label="Search transfers"
          placeholder="Reference, memo, note, recipient, id or hash"
        />
        <FilterMenu name="status" label="Status" all="Any status" choices={STATUS_CHOICES} />
        <FilterMenu name="chain" label="Destination" all="Any destination" choices={destinations} />
        <FilterMenu name="token" label="Token" all="Any token" choices={tokenChoices} />
        <FilterMenu name="rail" label="Rail" all="Any rail" choices={railChoices} />
      </Group>
      <Group gap={8} wrap="nowrap">
        <DayFilter name="since" label="From" />
        <DayFilter name="until" label="To" />
        <FilterMenu name="account" label="Account" all="Any account" choices={accounts} />
        <FilterMenu name="payee" label="Payee" all="Any payee" choices={payees} />
      </Group>
    </Stack>
  );
}
