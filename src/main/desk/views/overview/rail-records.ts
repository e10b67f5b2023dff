import { grouped } from '../../../../shared/collections.ts';
import type { TrackRecord } from '../../../../shared/comparison.ts';
import { DAY_MS } from '../../../../shared/words.ts';
import { countUndelivered, groupDeliveries } from '../../../journal/queries/figures.ts';
import type { Desk } from '../../model/desk.ts';
import { recordOf } from './figures.ts';

const DAYS = 30;

/** How each rail has done lately, by its name. */
export async function readTrackRecords({
  journal: { db },
  now,
}: Desk): Promise<(rail: string) => TrackRecord> {
  const firstDay = new Date(now().getTime() - DAYS * DAY_MS).toISOString().slice(0, 10);
  const deliveries = grouped(await groupDeliveries(db, firstDay), ({ rail }) => rail).map(recordOf);
  const undelivered = await countUndelivered(db, firstDay);

  return (rail) => {
    const record = deliveries.find((each) => each.rail === rail);
    return {
      delivered: record?.transfers ?? 0,
      undelivered: undelivered.get(rail) ?? 0,
      medianSeconds: record?.seconds.median ?? null,
    };
  };
}
