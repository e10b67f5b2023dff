import { Anchor, Text, Title } from '@mantine/core';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { formatMoney } from '../../../shared/amount.ts';
import type { TransferView } from '../../../shared/views.ts';
import { counted, properName } from '../../../shared/words.ts';
import { useApi } from '../../api/api.tsx';
import { isOffEvm, useNetwork } from '../../api/network.ts';
import { useRail } from '../../api/rails.ts';
import { Holdings, simulatedHoldings } from '../../components/actions/holdings.tsx';
import { OnFailure } from '../../components/actions/on-failure.tsx';
import { Steps } from '../../components/actions/steps.tsx';
import { Address } from '../../components/address.tsx';
import { Failure } from '../../components/failure.tsx';
import { Loading } from '../../components/loading.tsx';
import { nameOf } from '../../transfers/transfer-link.tsx';
import classes from './planned-actions.module.css';

const AT_ONCE = 25;

/** The actions that approval would sign, whole, for each row that has some. */
export function PlannedActions({ batch }: { batch: string }): ReactNode {
  const [limit, setLimit] = useState(AT_ONCE);
  const { data, error, isPending, refetch } = useQuery(
    useApi().transfers.list.queryOptions({
      input: { batch, status: ['planned'], withActions: true, direction: 'asc', limit },
      placeholderData: keepPreviousData,
    }),
  );
  const hidden = data ? data.total - data.transfers.length : 0;

  return (
    <section className={classes.list} aria-label="Actions">
      <Failure title="The actions could not be read" error={error} onRetry={refetch} />
      {isPending && <Loading>Reading the actions…</Loading>}
      {data?.transfers.map((transfer) => (
        <Row key={transfer.id} transfer={transfer} />
      ))}
      {hidden > 0 && (
        <Anchor component="button" ta="left" onClick={() => setLimit(limit + AT_ONCE)}>
          Show more: {counted(hidden, 'other transfer has', 'other transfers have')} actions
        </Anchor>
      )}
    </section>
  );
}

function Row({ transfer }: { transfer: TransferView }): ReactNode {
  const { actions, simulation, line, chain, token, recipient } = transfer;
  const returns = isOffEvm(useNetwork(), chain);
  const { via } = useRail(transfer.rail);
  if (!actions) return null;

  return (
    <article className={classes.row}>
      <Title order={2} className={classes.head}>
        Actions of {nameOf(transfer)}{' '}
        <Text span c="dimmed">
          · Line {line} · with {formatMoney(transfer)} on{' '}
          {returns ? `${via}, on the way back to TON` : properName(chain)}
          {actions.recipe !== null && ` · from the recipe “${actions.recipe}”`}
        </Text>
      </Title>
      <Steps actions={actions} traces={simulation.actions} />

      <div className={classes.outcome}>
        {simulation.ok ? (
          <>
            <Text c="dimmed">Who ends up with what, as simulated</Text>
            <Holdings
              label="Simulated holdings"
              recipient={recipient}
              holdings={simulatedHoldings(transfer, actions)}
            />
          </>
        ) : (
          <Text c="dimmed">
            What is left goes to <Address of={recipient} whole />
          </Text>
        )}
        <OnFailure token={token} fallback={actions.fallback} />
      </div>
    </article>
  );
}
