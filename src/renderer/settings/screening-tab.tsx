import { Anchor, Group, NativeSelect, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { visible } from '../../shared/parsed.ts';
import { hasShrunk, type ListView } from '../../shared/screening/lists.ts';
import { LIST_TITLES, titleOf } from '../../shared/screening/words.ts';
import { counted } from '../../shared/words.ts';
import { useApi } from '../api/api.tsx';
import { useAction } from '../api/use-action.ts';
import { ChooseFile } from '../batches/choose-file.tsx';
import { ActionButton } from '../components/action-button.tsx';
import { ConfirmButton } from '../components/confirm-button.tsx';
import { Failure } from '../components/failure.tsx';
import { useFields } from '../components/form/use-fields.ts';
import { Notice } from '../components/notice.tsx';
import { ShowMore } from '../components/show-more.tsx';
import type { Column } from '../components/table/column.ts';
import { ShortTable } from '../components/table/short-table.tsx';
import { Tag } from '../components/tag.tsx';
import { paths } from '../routing/paths.ts';
import { textField, wholeField } from './fields.ts';
import { SettingInput } from './setting-input.tsx';
import { SettingsForm } from './settings-form.tsx';
import { Topic } from './topic.tsx';

const COLUMNS: readonly Column<ListView>[] = [
  { title: 'List', cell: ({ list }) => titleOf(list) },
  { title: 'Dated', cell: ({ date }) => date },
  {
    title: 'Addresses',
    align: 'right',
    cell: ({ addresses }) => addresses.toLocaleString('en-US'),
  },
  { title: 'SHA-256', cell: ({ digest }) => <span title={digest}>{digest.slice(0, 12)}</span> },
  {
    title: 'State',
    cell: ({ doubt }) =>
      doubt ? (
        <Tag label="Unchecked" tone="warn" hint={doubt} />
      ) : (
        <Tag label="Current" tone="good" />
      ),
  },
];

export function ScreeningTab(): ReactNode {
  const api = useApi();
  const { data: status, error } = useQuery(api.screening.status.queryOptions());
  const load = useAction(async (file: File | null) => {
    if (!file) return api.screening.update.call();
    const { readList } = await import('../../shared/screening/read-list.ts');
    return api.screening.import.call(await readList(file.name, chunksOf(file)));
  });
  if (!status) return <Failure title="The lists could not be read" error={error} />;

  const { lists, unchecked, payees } = status;
  return (
    <>
      <Topic
        title="Lists"
        about="No address on these is paid. Import OFAC’s SDN.XML, or your own list as a text file with an address on each line."
        action={
          <Group gap={8}>
            <ActionButton action={{ ...load, run: () => load.run(null) }} variant="default">
              Download OFAC’s list
            </ActionButton>
            <ChooseFile
              variant="default"
              accept=".xml,.txt,.csv"
              onFile={load.run}
              disabled={load.busy}
            >
              Import
            </ChooseFile>
          </Group>
        }
      >
        <Failure title="The list was not loaded" error={load.error} />
        {lists.length > 0 && (
          <ShortTable label="Lists" columns={COLUMNS} rows={lists} keyOf={({ list }) => list} />
        )}
        {unchecked && <Text c="dimmed">{unchecked} Reviews read “Unchecked”.</Text>}
        {lists.map((list) => (
          <Losses key={list.list} {...list} />
        ))}
        {payees.map(({ id, name, reason }) => (
          <Notice key={id} tone="bad" title="A payee is listed">
            <Anchor component={Link} href={paths.payee(id)} inherit>
              {visible(name)}
            </Anchor>
            : {reason}
          </Notice>
        ))}
      </Topic>
      <Updates {...status} />
    </>
  );
}

function Losses(state: ListView): ReactNode {
  const api = useApi();
  const { list, digest, missing, missingAddresses, records, mostRecords, fault } = state;
  if (fault || (missing === 0 && !hasShrunk(state))) return null;

  const lost =
    missing > 0
      ? counted(missing, 'address', 'addresses')
      : counted(mostRecords - records, 'record');
  return (
    <Notice
      tone="warn"
      title={`The newest file of ${LIST_TITLES[list]} lacks ${lost}`}
      action={
        <ConfirmButton
          trigger={{ variant: 'default', size: 'xs' }}
          label="Accept"
          question={`Accept the loss of ${lost}?`}
          confirm="Accept the shorter list"
          perform={() => api.screening.prune.call({ list, digest })}
        >
          The newest file becomes the whole list. An address that it lacks can then be paid.
        </ConfirmButton>
      }
    >
      Every address stays listed until an admin accepts this.
      <ShowMore items={missingAddresses} first={3}>
        {(shown) =>
          shown.map(({ address, label }) => (
            <div key={address}>{visible(`${address} ${label}`)}</div>
          ))
        }
      </ShowMore>
    </Notice>
  );
}

function Updates({
  host,
  maxAgeDays,
  autoUpdate,
}: {
  host: string;
  maxAgeDays: number;
  autoUpdate: boolean;
}): ReactNode {
  const fields = useFields({
    maxAgeDays: wholeField(maxAgeDays, 1, 365),
    updates: textField(autoUpdate ? 'auto' : 'manual', /./, ''),
  });

  return (
    <Topic title="Updates" about={`OFAC’s list is downloaded from ${host}.`}>
      <SettingsForm
        fields={fields}
        describe={(values) => ({
          kind: 'screening',
          maxAgeDays: values.maxAgeDays,
          autoUpdate: values.updates === 'auto',
        })}
      >
        <SettingInput
          label="It is old after"
          unit="days"
          description="Counted from the day on which OFAC published it."
          {...fields.bind('maxAgeDays')}
        />
        <NativeSelect
          label="Download it again"
          data={[
            { value: 'manual', label: 'Only when asked' },
            { value: 'auto', label: 'Every six hours' },
          ]}
          {...fields.bind('updates')}
        />
      </SettingsForm>
    </Topic>
  );
}

/** Safari cannot iterate over a stream. */
async function* chunksOf(file: File): AsyncIterable<Uint8Array> {
  const reader = file.stream().getReader();
  for (let read = await reader.read(); !read.done; read = await reader.read()) yield read.value;
}
