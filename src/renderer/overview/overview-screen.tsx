import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useApi } from '../api/api.tsx';
import { useMay } from '../api/me.ts';
import { useNetwork } from '../api/network.ts';
import { Bands } from '../automation/band.tsx';
import { Failure } from '../components/failure.tsx';
import { Loading } from '../components/loading.tsx';
import { Screen } from '../components/screen.tsx';
import { ActivityPanels } from './activity-panels.tsx';
import { Balances } from './balances.tsx';
import { FirstRun } from './first-run.tsx';
import { FirstSteps } from './first-steps.tsx';
import { Headlines } from './headlines.tsx';
import { LatestBatches } from './latest-batches.tsx';
import { LowGas } from './low-gas.tsx';
import { NeedsQueue } from './needs-queue.tsx';
import classes from './overview.module.css';
import { PeriodChoice } from './period-choice.tsx';
import { usePlanExample } from './use-plan-example.ts';

const LATEST = 5;

export function OverviewScreen(): ReactNode {
  const { network } = useNetwork();
  const mayPlan = useMay('plan');
  const options = useApi().batches.list.queryOptions({ input: { offset: 0, limit: LATEST } });
  const { data: latest, error, refetch } = useQuery(options);

  // The action is held here, since planning the example unmounts the first-run panel.
  const example = usePlanExample();
  const isNew = latest?.total === 0 || example.busy;

  return (
    <Screen title="Overview" actions={latest && !isNew && <PeriodChoice />}>
      <Failure title="The journal could not be read" error={error} onRetry={refetch} />
      {!latest && !error && <Loading>Reading the journal…</Loading>}
      <LowGas />

      {isNew && <Bands />}
      {isNew && (
        <div className={classes.start}>
          {network === 'practice' && mayPlan ? <FirstRun plan={example} /> : <FirstSteps />}
          <Balances />
        </div>
      )}
      {latest && !isNew && (
        <>
          <Headlines />
          <Bands />
          <div className={classes.panels}>
            <NeedsQueue />
            <Balances />
            <ActivityPanels />
            <LatestBatches batches={latest.batches} />
          </div>
        </>
      )}
    </Screen>
  );
}
