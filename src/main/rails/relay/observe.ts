import { must, zip } from '../../../shared/collections.ts';
import type { BridgeState, Observation } from '../kit/observation.ts';
import { type Ending, findEndings, searchForFills } from './endings.ts';
import { mayRefundOtherToken, mayRefundRecipient, type RelayPlan } from './order.ts';
import type { RelayContext, Tracked } from './part.ts';
import { partOf } from './parts.ts';
import { observeUnfunded } from './unfunded.ts';

/** Relay refunds within moments of giving up. */
const REFUND_SECONDS = 1_800;

export async function observe(
  context: RelayContext,
  transfers: readonly Tracked[],
): Promise<Observation[]> {
  const { observeFunding } = await partOf(context.origin.config.kind);
  const funded = transfers.filter(({ funding }) => funding.result === 'succeeded');
  const [fundings, endings, unfunded] = await Promise.all([
    observeFunding(context.origin, funded),
    findEndings(context, funded),
    observeUnfunded(transfers, (some) => searchForFills(context.destination, some)),
  ]);
  const fundingOf = new Map(zip(funded, fundings));

  return transfers.map((transfer) => {
    const funding = fundingOf.get(transfer);
    if (!funding) return unfunded(transfer);

    const ending = must(endings.get(transfer));
    const dueBy = transfer.plan.order.fillBy + REFUND_SECONDS;
    return {
      stages: [funding.stage, ...ending.stages],
      escrow: null,
      bridge: { ...bridgeStateOf(transfer.plan, ending), dueBy },
      conflict:
        ending.stages.length > 0
          ? paidTwice(ending)
          : (funding.conflict ?? ending.conflict ?? null),
      ...(ending.unseen && { unseen: ending.unseen }),
    };
  });
}

function paidTwice({ stages }: Ending): string | null {
  const refunds = stages.filter(({ name }) => name === 'refunded');
  const toRecipient = refunds.find(({ to }) => to !== undefined);

  return toRecipient && refunds.length > 1
    ? `Relay paid the recipient in ${toRecipient.tx}, and refunded the account as well.`
    : null;
}

function bridgeStateOf(plan: RelayPlan, { stages, report }: Ending): BridgeState {
  const { from, to } = plan;
  const refund = stages.find(({ name }) => name === 'refunded');
  if (refund) {
    const words = `Relay did not deliver it${because(refund.reason)}.`;
    return { state: 'returning', words, closed: true };
  }
  if (stages.length > 0) return { state: 'moving', words: 'Relay delivered it.', closed: true };

  const open = (state: BridgeState['state'], words: string): BridgeState => ({
    state,
    words,
    closed: false,
  });

  if (report?.refundFailReason === 'MANUAL_REFUND_REQUIRED')
    return open(
      'stopped',
      "Relay cannot refund it by itself: ask Relay's support, with the order id.",
    );

  switch (report?.status) {
    case 'failure': {
      const why = because(report.refundFailReason ?? report.failReason);
      return open('stopped', `Relay says that it failed, and has sent no refund${why}.`);
    }
    case 'refund': {
      const unseen = mayRefundOtherToken(plan)
        ? ` On ${to.chain} that would be in another token, which the desk cannot see.`
        : '';
      return {
        ...open(
          'returning',
          `Relay says that it is refunding it${because(report.failReason)}.${unseen}`,
        ),
        ...(mayRefundRecipient(plan) && { mayPayRecipient: true }),
      };
    }
    case 'success':
      return open('moving', `Relay says that it is delivered, but ${to.chain} does not show that.`);
    case 'waiting':
      return open('moving', `It is deposited on ${from.chain}, and Relay has yet to notice.`);
    default:
      return open(
        'moving',
        `It is deposited on ${from.chain}, for Relay to deliver on ${to.chain}.`,
      );
  }
}

function because(reason: string | null | undefined): string {
  return reason ? ` (${reason})` : '';
}
