import { Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { BackupFile } from '../../shared/settings.ts';
import { counted, spokenTime } from '../../shared/words.ts';
import { useApi } from '../api/api.tsx';
import { useMay } from '../api/me.ts';
import { useAction } from '../api/use-action.ts';
import { ActionButton } from '../components/action-button.tsx';
import { ConfirmButton } from '../components/confirm-button.tsx';
import { Failure } from '../components/failure.tsx';
import { Notice } from '../components/notice.tsx';
import { ShowMore } from '../components/show-more.tsx';
import type { Column } from '../components/table/column.ts';
import { ROW_BUTTON } from '../components/table/row-button.ts';
import { ShortTable } from '../components/table/short-table.tsx';
import { Time } from '../components/time.tsx';
import { Topic } from './topic.tsx';

export function Backups(): ReactNode {
  const api = useApi();
  const enabled = useMay('administer');
  const { data: files, error } = useQuery(api.backups.list.queryOptions({ enabled }));
  const [restored, setRestored] = useState<{ transfers: number; replaced: string | null }>();
  const create = useAction(() => api.backups.create.call());

  const columns: Column<BackupFile>[] = [
    { title: 'Saved', cell: ({ at }) => <Time at={at} /> },
    { title: 'File', cell: ({ name }) => name },
    { title: 'Size', align: 'right', cell: ({ bytes }) => `${(bytes / 1e6).toFixed(1)} MB` },
    {
      title: 'Actions',
      align: 'right',
      cell: ({ name, at }) => (
        <ConfirmButton
          trigger={{ ...ROW_BUTTON, 'aria-label': `Restore ${name}` }}
          label="Restore"
          question={`Restore the backup of ${spokenTime(at)}?`}
          confirm="Replace the journal"
          perform={async () => setRestored(await api.backups.restore.call({ name }))}
        >
          Transfers, payees, notes and the audit trail go back to that time. An account that has
          paid since cannot pay again until its history is recovered. Today’s journal is kept as
          another backup, and settings, keys and users stay as they are.
        </ConfirmButton>
      ),
    },
  ];

  return (
    <Topic
      title="Backups"
      about="Copies of the journal, in the home’s backups folder. They hold no keys, settings or users. Keep a copy on another disk."
      action={
        <ActionButton action={create} variant="default">
          Back up now
        </ActionButton>
      }
    >
      <Failure title="No backup was saved" error={create.error} />
      <Failure title="The backups could not be listed" error={error} />
      {restored && (
        <Notice
          tone="good"
          title={`The journal is restored, with ${counted(restored.transfers, 'transfer')}`}
        >
          If anything was paid since, the next batch offers to recover it from the chains.
          {restored.replaced && ` The journal that was there is kept as ${restored.replaced}.`}
        </Notice>
      )}
      {!enabled && <Text c="dimmed">Only an admin can see the backups.</Text>}
      {files?.length === 0 && <Text c="dimmed">There is no backup yet.</Text>}
      {files && files.length > 0 && (
        <ShowMore items={files} first={10}>
          {(shown) => (
            <ShortTable label="Backups" columns={columns} rows={shown} keyOf={({ name }) => name} />
          )}
        </ShowMore>
      )}
    </Topic>
  );
}
