import { formatMoney } from '../../../../shared/amount.ts';
import { must } from '../../../../shared/collections.ts';
import type { RecoveredChain } from '../../../../shared/investigation.ts';
import type { Transfer } from '../../../journal/model/records.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { transfersBegunIn } from '../../../journal/queries/transfers.ts';
import { isReleased } from '../../payouts/plan/match.ts';

/** Adds what the journal knows of the unexplained transfers that carried calls. Refresh first. */
export async function withPartlyKnown(db: Db, result: RecoveredChain): Promise<RecoveredChain> {
  const partlyKnown = (await transfersBegunIn(db, result.unexplained))
    .filter(
      ({ plan: { account, found } }) =>
        account === result.account && found?.opaque && !found.addressed,
    )
    .map((transfer) => ({
      tx: must(transfer.standing.originTx),
      transfer: transfer.id,
      message: `${describe(transfer)} ${adviceOn(transfer)}`,
    }));
  return partlyKnown.length > 0 ? { ...result, partlyKnown } : result;
}

function describe({ id, plan: { rail, from, to, spend, amount }, standing }: Transfer): string {
  return (
    `Transfer ${id} on ${rail} spent ${formatMoney({ ...from, amount: spend })} to run calls with ` +
    `${formatMoney({ ...to, amount })} on ${to.chain}, and the journal lacks their recipient. ` +
    `Its status is ${standing.status.replace('_', ' ')}.`
  );
}

function adviceOn(transfer: Transfer): string {
  if (isReleased(transfer)) return 'It paid nobody, so its row is still owed.';

  const remove = 'Find its row by that amount, and remove it from any file that you pay again';
  return transfer.standing.status === 'delivered'
    ? `${remove}.`
    : `It may still pay. ${remove}, until its refund is final.`;
}
