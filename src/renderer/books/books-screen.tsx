import { Button, NativeSelect, Tabs, Text } from '@mantine/core';
import { keepPreviousData, useQuery, useQueryClient } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { type MonthView, monthSchema } from '../../shared/statement.ts';
import { listed } from '../../shared/words.ts';
import { useApi } from '../api/api.tsx';
import { refreshJournal } from '../api/refresh.ts';
import { Allowed } from '../components/allowed.tsx';
import { ConfirmButton } from '../components/confirm-button.tsx';
import { Failure } from '../components/failure.tsx';
import { DialogButton } from '../components/form/dialog-button.tsx';
import { Loading } from '../components/loading.tsx';
import { Notice } from '../components/notice.tsx';
import { Prose } from '../components/prose.tsx';
import { Screen } from '../components/screen.tsx';
import { Tag } from '../components/tag.tsx';
import { useQueryString } from '../routing/use-query-string.ts';
import { ChartOfAccounts } from './chart-of-accounts.tsx';
import { ExportDialog } from './export-dialog.tsx';
import { WaitingLines } from './lines.tsx';
import { Unpriced } from './price-dialog.tsx';
import { Statements } from './statements.tsx';
import { nameOfMonth } from './words.ts';

const TABS = ['statements', 'waiting', 'chart'] as const;

export function BooksScreen(): ReactNode {
  const [api, queries, query] = [useApi(), useQueryClient(), useQueryString()];
  const month = monthSchema.safeParse(query.get('month')).data;
  const tab = TABS.find((each) => each === query.get('tab')) ?? 'statements';

  const books = useQuery(
    api.books.month.queryOptions({ input: { month }, placeholderData: keepPreviousData }),
  );
  const update = useQuery({
    queryKey: api.books.update.key(),
    queryFn: () => api.books.update.call().finally(() => refreshJournal(queries, api)),
    gcTime: 0,
  });
  const view = books.data;
  const isClosed = view !== undefined && view.month <= (view.closedThrough ?? '');

  return (
    <Screen
      title="Books"
      tag={isClosed && <Tag label="Closed" tone="good" />}
      actions={
        <>
          <Button variant="default" loading={update.isFetching} onClick={() => update.refetch()}>
            Read the chains
          </Button>
          {view && view.months.length > 0 && <MonthActions view={view} isClosed={isClosed} />}
        </>
      }
    >
      <Failure title="The books could not be read" error={books.error} onRetry={books.refetch} />
      <Failure title="The chains could not be read" error={update.error} onRetry={update.refetch} />
      {update.data && update.data.length > 0 && (
        <Notice tone="warn" title="Some statements may end early">
          {update.data.map((trouble) => (
            <div key={trouble}>
              <Prose>{trouble}</Prose>
            </div>
          ))}
        </Notice>
      )}
      {isClosed && (
        <Text c="dimmed">
          A category or a price that you give now for this month is posted in the first open one.
        </Text>
      )}
      {view && <Unpriced month={view.month} tokens={view.unpriced} />}

      <Tabs value={tab} onChange={(chosen) => query.replace({ tab: chosen, of: null })}>
        <Tabs.List aria-label="The books">
          <Tabs.Tab value="statements" aria-controls={undefined}>
            Statements
          </Tabs.Tab>
          <Tabs.Tab value="waiting" aria-controls={undefined}>
            To classify{view?.waiting ? ` (${view.waiting.toLocaleString('en-US')})` : ''}
          </Tabs.Tab>
          <Tabs.Tab value="chart" aria-controls={undefined}>
            Chart of accounts
          </Tabs.Tab>
        </Tabs.List>
      </Tabs>

      {tab === 'waiting' && <WaitingLines />}
      {tab === 'chart' && <ChartOfAccounts />}
      {tab === 'statements' &&
        (view && (view.balances.length > 0 || !update.isFetching) ? (
          <Statements view={view} />
        ) : (
          !books.error && <Loading>Reading the chains…</Loading>
        ))}
    </Screen>
  );
}

function MonthActions({ view, isClosed }: { view: MonthView; isClosed: boolean }): ReactNode {
  const [api, query] = [useApi(), useQueryString()];
  const { month, months, unpriced } = view;
  const hasEnded = month < (months.at(-1)?.month ?? '');

  return (
    <>
      <NativeSelect
        aria-label="Month"
        value={month}
        data={months
          .map((each) => ({ value: each.month, label: nameOfMonth(each.month) }))
          .reverse()}
        onChange={({ target }) => query.replace({ month: target.value })}
      />
      <Allowed to="export">
        <DialogButton dialog={(close) => <ExportDialog month={month} onClose={close} />}>
          Export
        </DialogButton>
      </Allowed>
      {hasEnded && !isClosed && (
        <Allowed to="books">
          <ConfirmButton
            label="Close the month"
            trigger={{ variant: 'filled' }}
            question={`Close ${nameOfMonth(month)}?`}
            confirm="Close it"
            perform={() => api.books.close.call({ month })}
          >
            This locks it and all earlier months, for good. What is learned or changed later is
            posted in the next month.
            {unpriced.length > 0 &&
              ` Lines of ${listed(unpriced)} have no price yet. Give one first, or their dollars are posted there too.`}
          </ConfirmButton>
        </Allowed>
      )}
    </>
  );
}
