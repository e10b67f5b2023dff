import pLimit from 'p-limit';
import { chunked, must } from '../../../shared/collections.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import type { Tracked } from './part.ts';
import {
  indexDeposit,
  PAGE_SIZE,
  type Report,
  readReport,
  readReports,
  type Service,
} from './service.ts';

export type Heard = Report | { unseen: string };

const QUESTIONS_AT_ONCE = 4;

/** Relay finds a deposit by itself in the end, so the rest can wait for another pass. */
const MOST_INDEXED = 50;

const UNNOTICED: Report = { status: 'waiting', txs: [], failReason: null, refundFailReason: null };

/**
 * Relay's report on each funded transfer, by id. This also notifies Relay of deposits that it has
 * missed.
 */
export async function hearOf(
  service: Service,
  transfers: readonly Tracked[],
): Promise<Map<string, Heard>> {
  const heard = new Map<string, Heard>();
  const keyed = Boolean(service.environment.WAYBILL_RELAY_API_KEY);
  const limit = pLimit(QUESTIONS_AT_ONCE);

  await limit.map(chunked(transfers, keyed ? PAGE_SIZE : 1), async (some) => {
    const ids = some.map(({ plan }) => plan.order.requestId);
    const [first] = ids;

    const reports = await (keyed
      ? readReports(service, ids)
      : readReport(service, must(first)).then((report) => new Map([[first, report]]))
    ).catch(reasonOf);

    for (const { id, plan } of some) {
      heard.set(
        id,
        'unseen' in reports ? reports : (reports.get(plan.order.requestId) ?? UNNOTICED),
      );
    }
  });

  const missed = transfers.filter(({ id }) => {
    const report = must(heard.get(id));
    return 'status' in report && report.status === 'waiting';
  });
  await limit.map(missed.slice(0, MOST_INDEXED), ({ plan, funding }) =>
    indexDeposit(service, plan.order.requestId, funding.hash).catch(reasonOf),
  );
  return heard;
}

function reasonOf(error: unknown): { unseen: string } {
  if (error instanceof UnavailableError) return { unseen: error.message };
  throw error;
}
