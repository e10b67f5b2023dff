import { Button, Text } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { ArrowLeftRight, SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { counted } from '../../shared/words.ts';
import { Allowed } from '../components/allowed.tsx';
import { Empty } from '../components/empty.tsx';
import { Screen } from '../components/screen.tsx';
import { PagedTable } from '../components/table/paged-table.tsx';
import { paths } from '../routing/paths.ts';
import { useQueryString } from '../routing/use-query-string.ts';
import { COLUMNS } from './columns.tsx';
import { ExportButton } from './export-button.tsx';
import { isFiltered, readFilter, type SortedFilter, spellFilter } from './filter.ts';
import { FilterBar } from './filter-bar.tsx';
import { SaveFilterButton } from './saved/save-filter-button.tsx';
import { SavedFilterList } from './saved/saved-filter-list.tsx';
import { useTransfers } from './use-transfers.ts';

const TYPING_PAUSE_MS = 150;

const { name, amount, status, recipient, route, rail, created } = COLUMNS;
const TABLE = [name, amount, status, recipient, route, rail, created];

export function TransfersScreen(): ReactNode {
  const query = useQueryString();
  const filter = readFilter(query);
  const [search] = useDebouncedValue(filter.search, TYPING_PAUSE_MS);
  const list = useTransfers({ ...filter, search });
  const filtered = isFiltered(filter);

  const tally = list.total !== null && (filtered || list.total > 0) && (
    <Text c="dimmed" role="status">
      {filtered
        ? `${list.capped ? 'Over ' : ''}${counted(list.total, 'match', 'matches')}`
        : `${list.total.toLocaleString('en-US')} in all`}
    </Text>
  );
  const actions = filtered ? (
    <>
      {Boolean(list.total) && (
        <Allowed to="export">
          <ExportButton shown={{ ...filter, search }} />
        </Allowed>
      )}
      <SaveFilterButton query={spellFilter(query)} />
      <Button component={Link} href={paths.transfers} variant="default">
        Clear filters
      </Button>
    </>
  ) : (
    Boolean(list.total) && (
      <Allowed to="export">
        <ExportButton />
      </Allowed>
    )
  );

  return (
    <Screen title="Transfers" tag={tally} actions={actions}>
      <SavedFilterList current={spellFilter(query)} />
      <FilterBar />
      <PagedTable
        label="Transfers"
        list={list}
        columns={TABLE}
        keyOf={({ id }) => id}
        sorting={{
          by: filter.sort,
          direction: filter.direction,
          onChange: (sort, direction) => query.replace({ sort, direction }),
        }}
        empty={filtered ? <NoMatch since={filter.since} until={filter.until} /> : <NoTransfers />}
      />
    </Screen>
  );
}

function NoMatch({ since, until }: Pick<SortedFilter, 'since' | 'until'>): ReactNode {
  return (
    <Empty icon={SearchX} title="No transfer matches">
      {since && until && until < since
        ? 'The last day is before the first.'
        : 'Try part of a reference, memo, recipient or hash, or clear the filters.'}
    </Empty>
  );
}

function NoTransfers(): ReactNode {
  const start = (
    <Button component={Link} href={paths.batches}>
      Go to Batches
    </Button>
  );

  return (
    <Empty icon={ArrowLeftRight} title="No transfers yet" action={start}>
      Compose one, or pay a file from Batches. Each then appears here, and is followed live.
    </Empty>
  );
}
