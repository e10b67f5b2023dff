import { grouped } from '../../../../../shared/collections.ts';
import { unverifiedWords } from '../../../../../shared/comparison.ts';
import type { Draft } from '../../../../../shared/draft.ts';
import { batchProblem, type Problem } from '../../../../../shared/problem.ts';
import { counted } from '../../../../../shared/words.ts';
import { displayOf } from '../../../../rails/definitions.ts';
import { railOf } from '../../../../rails/registry.ts';

/** Warns of the risks in a rail's terms, once for all the transfers that they affect. */
export function termCautions(drafts: readonly Draft[]): Problem[] {
  const each = drafts.flatMap(({ plan }) => {
    const { unverified, unquoted, refund, noRefund } = railOf(plan).terms(plan);
    const elsewhere = refund?.chains.find((chain) => chain !== plan.from.chain);

    const cautions: Problem[] = [];
    if (unverified.length > 0)
      cautions.push(batchProblem('unverified', unverifiedWords(plan.rail, unverified)));
    if (unquoted) {
      const message = `On ${displayOf(plan.rail).title}, the intent is built by the desk and is not a quoted one, so no solver has offered to fill it.`;
      cautions.push(batchProblem('not_quoted', message));
    }
    if (noRefund) {
      const byDesk = railOf(plan).completion?.isAutomatic
        ? ' Waybill completes it on its destination, so keep Waybill running (waybill sync).'
        : '';
      const message = `${displayOf(plan.rail).title} has no refund and no deadline: once sent, a transfer can only be delivered.${byDesk}`;
      cautions.push(batchProblem('no_refund', message));
    }
    if (elsewhere) {
      const where = `On ${displayOf(plan.rail).title}, a refund may land on ${elsewhere}`;
      const message =
        refund?.toRecipientOn === elsewhere
          ? `${where}, and there it goes to the recipient, not to the account. Only a refund on ${plan.from.chain} comes back.`
          : `${where}, at the account's address there, and not on ${plan.from.chain}.`;
      cautions.push(batchProblem('refund_elsewhere', message));
    }
    return cautions;
  });

  return grouped(each, ({ message }) => message).map((alike) => ({
    ...alike[0],
    message: `${alike[0].message} That concerns ${counted(alike.length, 'transfer')}.`,
  }));
}
