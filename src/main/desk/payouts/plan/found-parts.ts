// A payment that was found on the chains has no reference, and nothing marks it as a part. So the parts
// that another home or a lost journal paid are recognised by their amounts.
import { formatMoney, sum } from '../../../../shared/amount.ts';
import type { Config } from '../../../../shared/config.ts';
import type { Draft } from '../../../../shared/draft.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { MOST_TRANCHES } from '../../../../shared/parts.ts';
import { type Problem, rowProblem } from '../../../../shared/problem.ts';
import { type Row, termsOf } from '../../../../shared/transfer.ts';
import { isOurs } from '../../../../shared/transfer-state.ts';
import type { Transfer } from '../../../journal/model/records.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { foundTransfersTo } from '../../../journal/queries/transfers.ts';
import { isReleased, story } from './match.ts';
import { isLarge } from './parts.ts';

const NEXT = 'If this is a new payment, say so (--again).';

async function foundTo(db: Db, rows: readonly Row[]): Promise<Transfer[]> {
  const recipients = rows.map(({ recipient }) => recipient);
  return (await foundTransfersTo(db, recipients)).filter(
    (each) => isOurs(each.standing) && !isReleased(each),
  );
}

/** Large rows that equal the sum of some consecutive found payments to their recipient. */
export async function paidInParts(
  db: Db,
  config: Config,
  rows: readonly Row[],
): Promise<Problem[]> {
  const large = rows.filter((row) => !row.part && isLarge(config, row));
  const found = await foundTo(db, large);

  return large.flatMap((row) => {
    const alike = found.filter(
      ({ row: { recipient, chain, token } }) =>
        recipient === row.recipient && chain === row.chain && token === row.token,
    );
    const amounts = alike.map(({ plan }) => plan.amount);
    const first = alike.find((_, start) =>
      amounts
        .slice(start + 1, start + 1 + MOST_TRANCHES)
        .some((_, more) => sum(amounts.slice(start, start + more + 2)) === row.amount),
    );
    if (!first) return [];

    const what = `Payments that add up to ${formatMoney(row)} were found, and may be its parts.`;
    return rowProblem(row, 'repeat', `${what} ${story(first)} ${NEXT}`);
  });
}

export async function refuseIfPartFound(db: Db, drafts: readonly Draft[]): Promise<void> {
  const parts = drafts.filter(({ row }) => row.part);
  const found = await foundTo(
    db,
    parts.map(({ row }) => row),
  );

  for (const { row, plan } of parts) {
    const twin = found.find((each) => termsOf(each.plan) === termsOf(plan));
    if (twin) {
      const what = `A payment of ${formatMoney(row)} was found, and may be a part of line ${row.line}.`;
      throw new RefusedError(`${what} ${story(twin)} ${NEXT}`);
    }
  }
}
