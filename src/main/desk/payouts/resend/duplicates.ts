import { RefusedError } from '../../../../shared/errors.ts';
import { termsOf, wholeTermsOf } from '../../../../shared/transfer.ts';
import type { Transfer } from '../../../journal/model/records.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { liveTransfers } from '../../../journal/queries/transfers.ts';
import type { Desk } from '../../model/desk.ts';
import { paidInParts } from '../plan/found-parts.ts';
import { isReleased, story } from '../plan/match.ts';

/**
 * A found payment has no reference, so one on the same terms may be this very payment, made by
 * another home or resent by a lost journal. Its time proves nothing: another home may have paid
 * first.
 */
export async function refuseIfFoundResent(desk: Desk, db: Db, transfer: Transfer): Promise<void> {
  const [inParts] = await paidInParts(desk, db, [transfer.row]);
  if (inParts)
    throw new RefusedError(
      `${transfer.id} must be imported from a file instead. ${inParts.message}`,
    );

  const twin = (
    await liveTransfers(db, 'terms', [termsOf(transfer.plan), wholeTermsOf(transfer)])
  ).find((each) => each.id !== transfer.id && each.plan.found && !isReleased(each));
  if (!twin) return;

  throw new RefusedError(
    `${transfer.id} may have been resent or paid already, since a payment on the same terms was found. ` +
      `${story(twin)} If it is still owed, import it from a file as a new payment (--again).`,
  );
}
