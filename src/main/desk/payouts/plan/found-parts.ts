// A payment that was found on the chains has no reference, and nothing marks it as a part. So the parts
// that another home or a lost journal paid are recognised by their amounts.
import { formatMoney, shareOf, sum } from '../../../../shared/amount.ts';
import type { Draft } from '../../../../shared/draft.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { MOST_TRANCHES, wholeOf } from '../../../../shared/parts.ts';
import { type Problem, rowProblem } from '../../../../shared/problem.ts';
import { type Row, termsOf } from '../../../../shared/transfer.ts';
import { isOurs } from '../../../../shared/transfer-state.ts';
import { DAY_MS } from '../../../../shared/words.ts';
import type { Transfer } from '../../../journal/model/records.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { foundTransfersTo, unsignedToFoundRecipients } from '../../../journal/queries/transfers.ts';
import type { Desk } from '../../model/desk.ts';
import { isReleased, story } from './match.ts';
import { isLarge } from './parts.ts';

type Setting = Pick<Desk, 'config' | 'now'>;

const NEXT = 'If this is a new payment, say so (--again).';

/** A test can be any amount. Suspecting every smaller payment would block ordinary ones. */
const LARGEST_TEST_BPS = 1_000;

async function foundTo(db: Db, rows: readonly Row[]): Promise<Transfer[]> {
  const recipients = rows.map(({ recipient }) => recipient);
  return (await foundTransfersTo(db, recipients)).filter(
    (each) => isOurs(each.standing) && !isReleased(each),
  );
}

/** Large rows that found payments may have paid, in full or in part. */
export async function paidInParts(desk: Setting, db: Db, rows: readonly Row[]): Promise<Problem[]> {
  const large = rows.filter((row) => !row.part && isLarge(desk.config, row));
  const found = await foundTo(db, large);

  return large.flatMap((row) => {
    const alike = alikeAmong(found, row);
    const first = firstOfAllParts(row, alike);
    if (first) {
      const what = `Payments that add up to ${formatMoney(row)} were found, and may be its parts.`;
      return rowProblem(row, 'repeat', `${what} ${story(first)} ${NEXT}`);
    }

    const part = likelyPart(row, recentAmong(alike, desk));
    if (!part) return [];

    const what = `A payment of ${formatMoney(part.row)} was found, and may be a part of this one.`;
    const next =
      'If so, pay only what is still owed. Either way, say that it is a new payment (--again).';
    return rowProblem(row, 'repeat', `${what} ${story(part)} ${next}`);
  });
}

/** The unsigned transfers whose rows `paidInParts` would refuse. */
export async function unsignedPaidInParts(
  desk: Setting,
  db: Db,
  account: string,
): Promise<Transfer[]> {
  const unsigned = await unsignedToFoundRecipients(db, account);
  const rows = unsigned.map(({ row }, line) => ({ ...wholeOf(row), line }));
  const lines = new Set((await paidInParts(desk, db, rows)).map(({ line }) => line));
  return unsigned.filter((_, line) => lines.has(line));
}

/** Two different references are two payments. */
function alikeAmong(found: readonly Transfer[], row: Row): Transfer[] {
  return found.filter(
    ({ row: { recipient, chain, token, reference, riders } }) =>
      recipient === row.recipient &&
      chain === row.chain &&
      token === row.token &&
      riders?.comment === row.riders?.comment &&
      (reference === null || row.reference === null || reference === row.reference),
  );
}

function recentAmong(found: readonly Transfer[], { config, now }: Setting): Transfer[] {
  const since = now().getTime() - config.repeats.days * DAY_MS;
  return found.filter(({ standing }) =>
    standing.stages.some(({ name, at }) => name === 'signed' && Date.parse(at) > since),
  );
}

/** The first of some consecutive payments that add up to the row. */
function firstOfAllParts(row: Row, alike: readonly Transfer[]): Transfer | undefined {
  const amounts = alike.map(({ plan }) => plan.amount);
  return alike.find((_, start) =>
    amounts
      .slice(start + 1, start + 1 + MOST_TRANCHES)
      .some((_, more) => sum(amounts.slice(start, start + more + 2)) === row.amount),
  );
}

/** The latest that is exactly a tranche, with or without a test before it, or is small enough to be a test. */
function likelyPart({ amount: whole }: Row, alike: readonly Transfer[]): Transfer | undefined {
  const counts = Array.from({ length: MOST_TRANCHES - 1 }, (_, index) => BigInt(index + 2));

  return alike.findLast(({ plan: { amount } }, index) => {
    const rests = [whole, whole - (alike[index - 1]?.plan.amount ?? 0n)];
    return (
      amount <= shareOf(whole, LARGEST_TEST_BPS) ||
      rests.some((rest) => counts.some((count) => rest / count === amount))
    );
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
