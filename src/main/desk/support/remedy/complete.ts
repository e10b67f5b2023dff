import { must } from '../../../../shared/collections.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import type { RemedyRequest } from '../../../../shared/remedy.ts';
import type { Transfer } from '../../../journal/model/records.ts';
import { beneficiariesOf } from '../../controls/screening/screen.ts';
import type { Desk } from '../../model/desk.ts';
import { sign } from '../../sending/sign.ts';
import { prepareCompletions, summaryOf } from '../complete/prepare.ts';
import { callerFor } from '../refund/caller.ts';
import type { Proposal } from './proposal.ts';
import { orRefuse } from './transactions.ts';

/** Completes anybody's transfer. It can pay only the recipient that its sender named. */
export async function proposeCompletion({
  desk,
  transfer,
  request,
}: {
  desk: Desk;
  transfer: Transfer;
  request: RemedyRequest;
}): Promise<Proposal> {
  const { id, plan } = transfer;
  const signer = orRefuse(callerFor(desk.config, plan.account, request.account, plan.to.family));

  const { refusals, ready } = await prepareCompletions(desk, [transfer], signer);
  if (!ready) throw new RefusedError(must(refusals.get(id)));

  return {
    signer,
    summary: summaryOf(plan),
    gas: ready.gas,
    simulated: ready.simulated,
    warnings: [],
    terms: [plan.to.chainId, plan.recipient],
    pays: (lists) => beneficiariesOf(lists, plan),
    isCurrent: ready.payload.isCurrent,

    async sign() {
      const events = await sign(desk, [ready.payload], null, () => []);
      const { transaction } = must(events.findLast((event) => event.kind === 'transaction_signed'));
      return { events, transaction };
    },
  };
}
