// Every label is from a fixed set, so that no name, address or secret can reach a metric.
import { collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import { STATUSES } from '../../../shared/transfer-state.ts';
import type { Desk } from '../../desk/model/desk.ts';
import { logPosition } from '../../journal/queries/log.ts';

export type Metrics = {
  observe(route: string, status: number, seconds: number): void;
  streams: Gauge;
  troubles: Gauge;
  lockedKeys: Gauge;
  read(): Promise<{ type: string; text: string }>;
};

/** These grow without end, so counting them would scan the journal at every scrape. */
const SETTLED = ['delivered', 'refunded', 'failed'];

export function createMetrics(open: () => Promise<Desk>): Metrics {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });

  function gauge(name: string, help: string, ...labelNames: string[]): Gauge {
    return new Gauge({ name: `waybill_${name}`, help, labelNames, registers: [registry] });
  }
  const requests = new Histogram({
    name: 'waybill_http_request_duration_seconds',
    help: 'Time until an answer was sent in full. Event streams are left out.',
    labelNames: ['route', 'status'],
    registers: [registry],
  });
  const up = gauge('database_up', 'Whether the journal could be read.');
  const events = gauge('journal_events', 'The number of the last event in the log.');
  const transfers = gauge('transfers', 'Transfers that are not settled, by status.', 'status');

  async function readJournal(): Promise<void> {
    const { db } = (await open()).journal;
    const unsettled = STATUSES.filter((status) => !SETTLED.includes(status));
    const counts = await db
      .selectFrom('transfers')
      .select(({ fn }) => ['status', fn.countAll().as('count')])
      .where('status', 'in', unsettled)
      .groupBy('status')
      .execute();

    for (const status of unsettled)
      transfers.set({ status }, Number(counts.find((each) => each.status === status)?.count ?? 0));
    events.set(await logPosition(db));
  }

  return {
    observe: (route, status, seconds) => requests.observe({ route, status }, seconds),
    streams: gauge('event_streams', 'Screens that are open.'),
    troubles: gauge(
      'worker_troubles',
      'Things that held up the last pass of sending and tracking.',
    ),
    lockedKeys: gauge('locked_keys', 'Accounts whose locked key held up the last pass.'),

    async read() {
      await readJournal().then(
        () => up.set(1),
        () => up.set(0),
      );
      return { type: registry.contentType, text: await registry.metrics() };
    },
  };
}
