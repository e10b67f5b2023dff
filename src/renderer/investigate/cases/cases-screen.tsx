import { Button, Group, NativeSelect } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { FolderOpen } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { CaseSummary } from '../../../shared/cases.ts';
import { unique } from '../../../shared/collections.ts';
import { visible } from '../../../shared/parsed.ts';
import { useApi } from '../../api/api.tsx';
import { useMe } from '../../api/me.ts';
import { Empty } from '../../components/empty.tsx';
import { Failure } from '../../components/failure.tsx';
import { Loading } from '../../components/loading.tsx';
import { Screen } from '../../components/screen.tsx';
import type { Column } from '../../components/table/column.ts';
import { RowLink } from '../../components/table/row-link.tsx';
import { ShortTable } from '../../components/table/short-table.tsx';
import { Tag } from '../../components/tag.tsx';
import { paths } from '../../routing/paths.ts';
import { useQueryString } from '../../routing/use-query-string.ts';
import { SharedCauses } from '../shared-causes.tsx';
import { useDiagnoses } from '../use-case.ts';
import { AGE_AGAIN_AFTER_MS, ageOf, CASE_BADGES, TicketLink } from './case-words.tsx';

/** No user can have this name. */
const NOBODY = '(nobody)';

const OWNER: Column<CaseSummary> = { title: 'Owner', cell: ({ owner }) => owner ?? 'Nobody' };

const COLUMNS: readonly Column<CaseSummary>[] = [
  {
    title: 'Case',
    cell: ({ id, title }) => <RowLink href={paths.case(id)}>{visible(title)}</RowLink>,
  },
  {
    title: 'State',
    cell: (each) => (
      <Group gap={4} wrap="nowrap">
        <Tag {...CASE_BADGES[each.state]} />
        {hasMovedOn(each) && <Tag label="Moved on" tone="warn" />}
      </Group>
    ),
  },
  OWNER,
  { title: 'Ticket', cell: ({ ticket }) => <TicketLink ticket={ticket} /> },
  { title: 'Transfers', align: 'right', cell: ({ transfers }) => transfers.length },
  {
    title: 'Age',
    align: 'right',
    cell: (each) => <span style={{ whiteSpace: 'nowrap' }}>{ageOf(each)}</span>,
  },
];

/** The support queue, the oldest case first. */
export function CasesScreen(): ReactNode {
  const query = useQueryString();
  const closed = query.get('cases') === 'closed';
  const owner = query.get('owner') ?? '';

  const {
    data: all,
    error,
    refetch,
  } = useQuery(
    useApi().cases.list.queryOptions({ input: { closed }, refetchInterval: AGE_AGAIN_AFTER_MS }),
  );
  const owners = unique([
    ...(all ?? []).map((each) => each.owner ?? NOBODY),
    ...(owner ? [owner] : []),
  ]).sort();
  const hasOwners = useMe().isTeam || owners.length > 1;
  const cases = all?.filter((each) => !owner || (each.owner ?? NOBODY) === owner);

  const filters = (
    <Group gap="xs">
      {hasOwners && (
        <NativeSelect
          aria-label="Owner"
          data={[{ value: '', label: 'Any owner' }, ...owners]}
          value={owner}
          onChange={({ target }) => query.replace({ owner: target.value })}
        />
      )}
      <NativeSelect
        aria-label="State"
        data={[
          { value: 'open', label: 'Open or waiting' },
          { value: 'closed', label: 'Recently closed' },
        ]}
        value={closed ? 'closed' : 'open'}
        onChange={({ target }) => query.replace({ cases: target.value })}
      />
    </Group>
  );

  return (
    <Screen
      title="Cases"
      parent={{ label: 'Investigate', href: paths.investigate }}
      actions={filters}
    >
      <Failure title="The cases could not be read" error={error} onRetry={refetch} />
      {!cases && !error && <Loading>Reading the journal…</Loading>}
      {cases?.length === 0 && (
        <Empty icon={FolderOpen} title="No cases here">
          Investigate a ticket, or open any transfer, and then press “Open a case”.
        </Empty>
      )}
      {cases && cases.length > 0 && (
        <>
          {!closed && <Causes cases={cases} />}
          <ShortTable
            label="Cases"
            columns={COLUMNS.filter((each) => hasOwners || each !== OWNER)}
            rows={cases}
            keyOf={({ id }) => id}
            wraps
          />
        </>
      )}
    </Screen>
  );
}

function Causes({ cases }: { cases: readonly CaseSummary[] }): ReactNode {
  const { data = [], error, refetch } = useDiagnoses(cases);
  const shown = new Set(
    cases.flatMap(({ transfers }) => transfers.flatMap(({ id, now }) => [id, now.resend?.id])),
  );

  return (
    <>
      <Failure title="Their transfers could not be diagnosed" error={error} onRetry={refetch} />
      <SharedCauses transfers={data.filter(({ id }) => shown.has(id))} />
    </>
  );
}

export function CasesButton(): ReactNode {
  const { data: cases = [] } = useQuery(useApi().cases.list.queryOptions({ input: {} }));
  const moved = cases.filter(hasMovedOn).length;

  return (
    <Button component={Link} href={paths.cases} variant="default">
      Cases{cases.length > 0 && ` · ${cases.length}`}
      {moved > 0 && `, ${moved} moved on`}
    </Button>
  );
}

function hasMovedOn({ transfers }: CaseSummary): boolean {
  return transfers.some(({ movedOn }) => movedOn);
}
