import { Button, Group } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Row } from '../../shared/transfer.ts';
import type { PlanResult } from '../../shared/views.ts';
import { inDeskWords, properName } from '../../shared/words.ts';
import { useApi } from '../api/api.tsx';
import type { Action } from '../api/use-action.ts';
import { ActionButton } from '../components/action-button.tsx';
import { Amount } from '../components/amount.tsx';
import { Failure } from '../components/failure.tsx';
import { Notice } from '../components/notice.tsx';
import type { Column } from '../components/table/column.ts';
import { ShortTable } from '../components/table/short-table.tsx';
import { ConnectTeamButton } from '../frame/connect-team.tsx';
import { paths } from '../routing/paths.ts';
import { EXAMPLE } from './use-plan-example.ts';
import { Welcome } from './welcome.tsx';

const COLUMNS: readonly Column<Row>[] = [
  { title: 'Reference', cell: ({ reference }) => reference },
  { title: 'For', cell: ({ memo }) => memo },
  { title: 'Arrives on', cell: ({ chain }) => properName(chain) },
  { title: 'Amount', align: 'right', cell: (row) => <Amount of={row} /> },
];

/** What a new practice home shows: the way to a delivered batch, in two clicks. */
export function FirstRun({ plan }: { plan: Action<void, PlanResult> }): ReactNode {
  const rows = useQuery(useApi().files.check.queryOptions({ input: EXAMPLE })).data?.rows ?? [];
  const [refusal] = plan.result?.errors ?? [];

  return (
    <Welcome
      title="Send your first batch"
      lead="The money here is not real. Simulate this example to see what will leave and what will arrive, then press Send and watch it land."
    >
      <Group gap="xs">
        <ActionButton action={plan}>Simulate the example</ActionButton>
        <Button component={Link} href={paths.batches} variant="default">
          Use a file of your own
        </Button>
        <ConnectTeamButton />
      </Group>

      <Failure title="Could not simulate" error={plan.error} />
      {refusal && (
        <Notice tone="bad" title="The example does not fit this home’s settings">
          {inDeskWords(refusal.message)} No money moved.
        </Notice>
      )}
      {rows.length > 0 && (
        <ShortTable label={EXAMPLE.name} columns={COLUMNS} rows={rows} keyOf={lineOf} />
      )}
    </Welcome>
  );
}

function lineOf({ line }: Row): string {
  return String(line);
}
