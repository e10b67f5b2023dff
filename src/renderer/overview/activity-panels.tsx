import { lazy, type ReactNode, Suspense, useDeferredValue } from 'react';
import type { Activity } from '../../shared/overview.ts';
import { Loading } from '../components/loading.tsx';
import { Blank, Panel } from './panel.tsx';
import { Unread } from './unread.tsx';
import { useActivity } from './use-activity.ts';

// Recharts is large, and no other screen should wait for it.
const VolumeChart = lazy(() => import('./charts/volume-chart.tsx'));
const RailCharts = lazy(() => import('./charts/rail-charts.tsx'));

export function ActivityPanels(): ReactNode {
  return (
    <>
      <Panel
        title="Volume by day"
        note="Delivered, by UTC day of signing. Dollar stablecoins only."
      >
        <Charted>{({ days }) => <VolumeChart days={days} />}</Charted>
      </Panel>
      <Panel title="Time and cost by rail" note="Without gas or native fees.">
        <Charted>{({ rails }) => <RailCharts rails={rails} />}</Charted>
      </Panel>
    </>
  );
}

function Charted({ children }: { children(activity: Activity): ReactNode }): ReactNode {
  const { data: latest, error, refetch } = useActivity();
  // Deferred, so that drawing a chart holds up neither the other panels nor a keystroke.
  const data = useDeferredValue(latest);
  const loading = <Loading>Adding up…</Loading>;

  if (error) return <Unread error={error} onRetry={refetch} />;
  if (data?.rails.length === 0) {
    return <Blank>Nothing was delivered in {data.days.length} days. Send a batch to begin.</Blank>;
  }
  return <Suspense fallback={loading}>{data ? children(data) : loading}</Suspense>;
}
