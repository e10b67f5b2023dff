import { Button, Group, NativeSelect, Text, TextInput } from '@mantine/core';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import {
  AUDIT_KINDS,
  type AuditFilter,
  type AuditKind,
  wholeTrail,
} from '../../../shared/audit.ts';
import { useApi } from '../../api/api.tsx';
import { useAction } from '../../api/use-action.ts';
import { ActionButton } from '../../components/action-button.tsx';
import { Failure } from '../../components/failure.tsx';
import { Loading } from '../../components/loading.tsx';
import { saveFile } from '../../components/save-file.ts';
import { useQueryString } from '../../routing/use-query-string.ts';
import { Topic } from '../topic.tsx';
import { AuditCheck } from './audit-check.tsx';
import { AuditTable } from './audit-table.tsx';

const AT_ONCE = 50;

const KIND_LABELS: Record<AuditKind, string> = {
  books: 'The books',
  payments: 'Payments',
  approvals: 'Approvals',
  refunds: 'Refunds and remedies',
  cases: 'Cases',
  payees: 'Payees',
  automation: 'Schedules and floats',
  policy: 'Policy',
  screening: 'Screening',
  settings: 'Settings',
  users: 'Users and tokens',
  journal: 'Restores and history',
};

export function AuditTab(): ReactNode {
  const api = useApi();
  const query = useQueryString();
  const { data: authors = [] } = useQuery(api.audit.authors.queryOptions());

  const kind = AUDIT_KINDS.find((each) => each === query.get('kind'));
  // A date input gives a year such as 0002 or 20261 while it is being typed.
  const day = (key: string): string | undefined => query.get(key)?.match(/^\d{4}-\d\d-\d\d$/)?.[0];
  const filter: AuditFilter = {
    person: query.get('person') ?? undefined,
    kinds: kind && [kind],
    since: day('since'),
    until: day('until'),
  };
  const change = (key: string) => (event: { target: { value: string } }) =>
    query.replace({ [key]: event.target.value });

  const save = useAction(async () => {
    const { csv } = await wholeTrail((before) => api.audit.export.call({ ...filter, before }));
    saveFile('waybill-audit.csv', csv);
  });

  return (
    <>
      <Topic title="Integrity" about="Checks that no entry was edited or removed.">
        <AuditCheck />
      </Topic>

      <Group gap="xs" align="end">
        <NativeSelect
          label="Person"
          w={200}
          data={[{ value: '', label: 'Anybody' }, ...authors]}
          value={filter.person ?? ''}
          onChange={change('person')}
        />
        <NativeSelect
          label="Kind"
          data={[
            { value: '', label: 'Everything' },
            ...AUDIT_KINDS.map((value) => ({ value, label: KIND_LABELS[value] })),
          ]}
          value={kind ?? ''}
          onChange={change('kind')}
        />
        <TextInput
          type="date"
          label="From (UTC)"
          defaultValue={filter.since}
          onChange={change('since')}
        />
        <TextInput
          type="date"
          label="To (UTC)"
          defaultValue={filter.until}
          onChange={change('until')}
        />
        <ActionButton action={save} variant="default" ml="auto">
          Export as CSV
        </ActionButton>
      </Group>
      <Failure title="The trail was not saved" error={save.error} />
      <Entries key={JSON.stringify(filter)} filter={filter} />
    </>
  );
}

function Entries({ filter }: { filter: AuditFilter }): ReactNode {
  // The last entry of each page before this one.
  const [cursors, setCursors] = useState<number[]>([]);
  const input = { ...filter, before: cursors.at(-1), limit: AT_ONCE + 1 };
  const { data, error, isPlaceholderData, refetch } = useQuery(
    useApi().audit.list.queryOptions({ input, placeholderData: keepPreviousData }),
  );

  if (error) return <Failure title="The trail could not be read" error={error} onRetry={refetch} />;
  if (!data) return <Loading>Reading the journal…</Loading>;
  if (data.length === 0) {
    return (
      <Text>
        {Object.values(filter).some(Boolean)
          ? 'Nothing matches. Choose another person, kind or date.'
          : 'Nothing yet. Plan a batch, and it is listed here.'}
      </Text>
    );
  }

  const last = data.length > AT_ONCE && !isPlaceholderData ? data[AT_ONCE - 1] : undefined;
  return (
    <div>
      <AuditTable entries={data.slice(0, AT_ONCE)} />
      {(last || cursors.length > 0) && (
        <Group gap="xs" mt="xs">
          <Button
            variant="default"
            disabled={cursors.length === 0}
            onClick={() => setCursors(cursors.slice(0, -1))}
          >
            Later entries
          </Button>
          <Button
            variant="default"
            disabled={!last}
            onClick={() => last && setCursors([...cursors, last.seq])}
          >
            Earlier entries
          </Button>
        </Group>
      )}
    </div>
  );
}
