import { Checkbox, NativeSelect, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Ranking } from '../../shared/comparison.ts';
import type { SettingsChange, SettingsView } from '../../shared/settings.ts';
import { useRails } from '../api/rails.ts';
import { Failure } from '../components/failure.tsx';
import type { Column } from '../components/table/column.ts';
import { ShortTable } from '../components/table/short-table.tsx';
import { Tag } from '../components/tag.tsx';
import { useChange } from './use-change.ts';

type Rail = SettingsView['rails'][number];

/** Which rails there are, and how one is chosen. */
export function RailList({
  settings: { rails, routing, network },
}: {
  settings: SettingsView;
}): ReactNode {
  const change = useChange<SettingsChange>((given) => given);
  const viewOf = useRails();

  const columns: Column<Rail>[] = [
    { title: 'Rail', cell: ({ name }) => viewOf(name).title },
    {
      title: 'State',
      cell: ({ configured }) =>
        configured ? <Tag tone="good" label="Set up" /> : <Tag tone="neutral" label="Not set up" />,
    },
    { title: 'Service', cell: ({ hosts }) => hosts.join(', ') || 'None' },
  ];
  const trust: Column<Rail> = {
    title: 'Quotes that cannot be checked in full',
    cell: ({ name: rail, configured, allowUnverified }) =>
      configured &&
      viewOf(rail).canAllowUnverified && (
        <Checkbox
          label="Allow"
          aria-label={`Allow on ${viewOf(rail).title}`}
          checked={allowUnverified}
          onChange={({ target }) =>
            change.run({ kind: 'trust-rail', rail, allowUnverified: target.checked })
          }
        />
      ),
  };

  return (
    <>
      <NativeSelect
        label="Where a transfer names no rail, use"
        maw={280}
        data={[
          { value: 'cost', label: 'The cheapest' },
          { value: 'speed', label: 'The fastest' },
        ]}
        value={routing.rank}
        onChange={({ target }) =>
          change.run({ kind: 'routing', ...routing, rank: target.value as Ranking })
        }
      />
      <Failure title="That was not saved" error={change.error} />
      <ShortTable
        label="Rails"
        columns={network === 'mainnet' ? [...columns, trust] : columns}
        rows={rails}
        keyOf={({ name }) => name}
      />
      <Text c="dimmed">
        A rail’s service and contracts decide where money goes, so no page can change them. On one
        chain, a plain token transfer is always used.
      </Text>
    </>
  );
}
