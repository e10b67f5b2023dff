import { addTallies } from '../../../../shared/batch-figures.ts';
import { type Group, grouped, must } from '../../../../shared/collections.ts';
import type { Activity, RailRecord, Totals } from '../../../../shared/overview.ts';
import { RECLAIM_STATES } from '../../../../shared/transfer-state.ts';
import { DAY_MS } from '../../../../shared/words.ts';
import type { Db } from '../../../journal/model/tables.ts';
import {
  countUnsent,
  type DeliveryGroup,
  extrasDelivered,
  feeShares,
  groupDeliveries,
  tallyDays,
  tallyOnTheWay,
  tallyReclaims,
} from '../../../journal/queries/figures.ts';
import type { Desk } from '../../model/desk.ts';

export async function readTotals(db: Db): Promise<Totals> {
  return {
    onTheWay: await tallyOnTheWay(db),
    dueBack: await tallyReclaims(db, RECLAIM_STATES),
    unsent: await countUnsent(db),
  };
}

/** The last `count` days, today included. A day's amounts are added up, so they are dollars alone. */
export async function readActivity(
  { config, journal: { db }, now }: Desk,
  count: number,
): Promise<Activity> {
  const today = now().getTime();
  const days = Array.from({ length: count }, (_, index) =>
    new Date(today - (count - 1 - index) * DAY_MS).toISOString().slice(0, 10),
  );

  const unpegged = new Set(
    Object.values(config.chains).flatMap(({ tokens }) =>
      Object.entries(tokens).flatMap(([token, { kind }]) => (kind ? token : [])),
    ),
  );

  const tallies = await tallyDays(db, must(days[0]));
  const deliveries = await groupDeliveries(db, must(days[0]));
  const shares = await feeShares(db, must(days[0]));
  const extras = { transfers: 0, amounts: await extrasDelivered(db, must(days[0])) };
  return {
    total: addTallies([...tallies.values(), extras]),
    days: days.map((day) => {
      const { transfers = 0, amounts = [] } = tallies.get(day) ?? {};
      return { day, transfers, amounts: amounts.filter(({ token }) => !unpegged.has(token)) };
    }),
    rails: grouped(deliveries, ({ rail }) => rail).map((groups) => ({
      ...recordOf(groups),
      feeBps: 10_000 * (shares.get(groups[0].rail) ?? 0),
    })),
  };
}

export function recordOf(groups: Group<DeliveryGroup>): Omit<RailRecord, 'feeBps'> {
  const transfers = groups.reduce((sum, group) => sum + group.transfers, 0);

  const timeOfQuickest = (share: number): number => {
    let seen = 0;
    const reaching = groups.find((group) => {
      seen += group.transfers;
      return seen >= share * transfers;
    });
    return must(reaching).seconds;
  };

  return {
    rail: groups[0].rail,
    transfers,
    seconds: { median: timeOfQuickest(0.5), slow: timeOfQuickest(0.9) },
  };
}
