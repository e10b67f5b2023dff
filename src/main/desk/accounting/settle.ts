// Takes a transfer out of "in transit" once its outcome is final.
import { sum } from '../../../shared/amount.ts';
import { chunked, grouped, must } from '../../../shared/collections.ts';
import { type BookLine, inOpenMonth } from '../../../shared/statement.ts';
import { isArrival, type Stage } from '../../../shared/transfer-state.ts';
import { isoTime } from '../../../shared/words.ts';
import type { BookScan } from '../../journal/model/book-events.ts';
import type { Transfer } from '../../journal/model/records.ts';
import { linesOfTransfers } from '../../journal/queries/book-lines.ts';
import { firstOpenDay, inTransit, readScans } from '../../journal/queries/book-state.ts';
import { transfersById } from '../../journal/queries/transfers.ts';
import type { Desk } from '../model/desk.ts';
import { whereaboutsOf } from '../tracking/locate.ts';
import { ownAddresses } from './lines.ts';
import { lineId, type MatchContext, purposeOf } from './match.ts';
import { bookedName } from './token-names.ts';

const TRANSFERS_PER_WRITE = 500;

export async function settleTransfers({ config, journal }: Desk): Promise<void> {
  const isOwn = ownAddresses(config);

  for (const ids of chunked(await inTransit(journal.db), TRANSFERS_PER_WRITE)) {
    // One that needs attention may have ended too, as when its actions fell back.
    const ended = (await transfersById(journal.db, ids)).filter(
      ({ standing: { final, stages } }) => final && stages.some(isEnd),
    );
    if (ended.length === 0) continue;

    await journal.transact(async ({ db, record }) => {
      const [still, open] = [new Set(await inTransit(db)), await firstOpenDay(db)];
      const due = ended.filter(({ id }) => still.has(id));
      const transfers = due.map(({ id }) => id);
      const booked = Map.groupBy(await linesOfTransfers(db, transfers), ({ transfer }) => transfer);

      const scans = await readScans(db);

      const lines = due
        .flatMap((transfer) =>
          settlementOf(isOwn, transfer, must(booked.get(transfer.id)), originOf(scans, transfer)),
        )
        .map((line) => inOpenMonth(line, open));
      if (due.length > 0) await record([{ kind: 'transfers_settled', transfers, lines }]);
    });
  }
}

/** Its token's name in its wallet's books, and whether it was funded before they begin. */
type Origin = { token: string; hasLeftEarlier: boolean };

function originOf(scans: readonly BookScan[], { plan, standing }: Transfer): Origin {
  const scan = scans.find(
    ({ holder, progress }) => holder === plan.account && progress.chain === plan.from.chain,
  );
  const token = bookedName(scan?.progress.tokens, plan.from);
  const opening = scan?.openings.find((each) => each.token === token);
  const funded = standing.stages.find(({ name }) => name === 'funded');
  return {
    token,
    hasLeftEarlier: Boolean(funded && opening && funded.at <= isoTime(opening.time)),
  };
}

/** No opening balance held what was in transit then, so each refund of it is added to them. */
function asOpening(booked: readonly BookLine[]): BookLine[] {
  const ids = new Set(booked.map(({ id }) => id));
  return booked
    .filter(({ contra }) => contra === 'transit')
    .map(
      (line): BookLine => ({
        ...line,
        id: lineId(line, line.id, 0),
        side: 'transit',
        contra: 'opening',
      }),
    )
    .filter(({ id }) => !ids.has(id));
}

function isEnd(stage: Stage): boolean {
  return isArrival(stage) || stage.name === 'refunded';
}

/**
 * At the price at which it left. A refund to the account is a movement of its own, and what the
 * evidence does not explain stays in transit. Where money comes back after a settlement, only the
 * difference is posted.
 */
function settlementOf(
  isOwn: MatchContext['isOwn'],
  transfer: Transfer,
  booked: readonly BookLine[],
  origin: Origin,
): BookLine[] {
  const { id, plan, standing } = transfer;
  const sent = booked.filter(({ contra, amount }) => contra === 'transit' && amount < 0n);
  const first = sent.find(({ token }) => token === origin.token) ?? sent[0];
  if (!first) return origin.hasLeftEarlier ? asOpening(booked) : [];

  const settled = booked.filter(({ side }) => side === 'transit');
  const end = must(standing.stages.findLast(isEnd));
  const { delivered, fees, redirected, added } = whereaboutsOf(transfer).books;
  const purpose = purposeOf({ isOwn }, transfer);
  const other = { ...first, category: null, counterparty: null };

  const parts: BookLine[] = [
    { ...first, ...purpose, kind: 'transfer', counterparty: plan.recipient, amount: -delivered },
    { ...other, kind: 'fee', contra: 'fees', amount: -fees },
    {
      ...other,
      kind: 'refund',
      contra: 'redirected',
      counterparty: end.to ?? null,
      amount: -redirected,
    },
    { ...other, kind: 'receipt', contra: 'income', amount: added },
    ...sent
      .filter(({ token }) => token !== first.token && standing.stages.some(isArrival))
      .map((extra) => ({ ...extra, ...purpose })),
    ...settled.map((line) => ({ ...line, amount: -line.amount })),
  ];
  // Two chains' clocks need not agree.
  const at = must([end.at, first.at].sort().at(-1));

  return grouped(
    parts,
    ({ kind, contra, category, token }) => `${kind} ${contra} ${token} ${category}`,
  )
    .map((alike) => ({ ...alike[0], amount: sum(alike.map(({ amount }) => amount)) }))
    .filter(({ amount }) => amount !== 0n)
    .map((line, index) => ({
      ...line,
      ...{ id: lineId(first, id, settled.length + index), side: 'transit' },
      ...{ tx: end.tx, at, day: at.slice(0, 10) },
    }));
}
