import { Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useApi } from '../../api/api.tsx';
import { Failure } from '../../components/failure.tsx';
import { Loading } from '../../components/loading.tsx';
import { hasOptions, OptionFacts } from '../../components/option-facts.tsx';
import { ShowMore } from '../../components/show-more.tsx';
import { nameOf } from '../../transfers/transfer-link.tsx';
import classes from './planned-options.module.css';
import { ProblemLines } from './problem-lines.tsx';

const AT_FIRST = 5;

/** What the table has no room for: transfer options, and notes on what could not be simulated. */
export function PlannedOptions({ batch }: { batch: string }): ReactNode {
  const { data, error, isPending, refetch } = useQuery(
    useApi().transfers.list.queryOptions({
      input: { batch, status: ['planned'], direction: 'asc' },
    }),
  );
  const transfers = data?.transfers ?? [];
  const laden = transfers.filter(({ riders }) => hasOptions(riders));
  const notes = transfers.flatMap(({ line, simulation: { note } }) =>
    note ? { line, message: note } : [],
  );

  return (
    <>
      <Failure title="The comments could not be read" error={error} onRetry={refetch} />
      {isPending && <Loading>Reading the comments…</Loading>}
      {notes.length > 0 && (
        <Text component="section" aria-label="About the simulation" c="dimmed">
          <ProblemLines problems={notes} />
        </Text>
      )}
      {laden.length > 0 && (
        <ShowMore items={laden} first={AT_FIRST}>
          {(shown) => (
            <ul className={classes.list} aria-label="Sent with the transfers">
              {shown.map((transfer) => (
                <li key={transfer.id} className={classes.row}>
                  <Text truncate>
                    Line {transfer.line} · {nameOf(transfer)}
                  </Text>
                  <OptionFacts riders={transfer.riders} />
                </li>
              ))}
            </ul>
          )}
        </ShowMore>
      )}
    </>
  );
}
