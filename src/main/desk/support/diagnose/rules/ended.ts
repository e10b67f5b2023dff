// Rules for transfers that have arrived, or never will.
import { isArrival, isMiss } from '../../../../../shared/transfer-state.ts';
import { railOf } from '../../../../rails/registry.ts';
import { type Case, money, type Rule, stageNamed } from '../case.ts';

/** These rules come first, since the evidence contradicts itself or the plan. */
export const CONFLICTS: readonly Rule[] = [
  {
    code: 'nodes_disagree',
    advise: ({ standing, plan }) =>
      standing.dissent && {
        summary: standing.summary,
        next: `Look that transaction up in an explorer. If it is there, remove the other nodes of ${plan.to.chain} in Settings. If it is not, remove that node.`,
        told: 'is being looked into, since our records of it disagree with each other',
      },
  },
  {
    code: 'proof_contradicts',
    advise: ({ standing, plan }) =>
      standing.disputed && {
        summary: standing.summary,
        next: `Put an honest node in ${plan.to.chain}'s rpc, and sync. Until the nodes agree with the proof, it is neither refunded nor resent.`,
        told: 'is being looked into, since our records of it disagree with each other',
      },
  },
  {
    code: 'delivered_and_refunded',
    advise: (facts) =>
      isDelivered(facts) &&
      facts.standing.refund &&
      !stageNamed(facts, 'withdrawn') && {
        summary: `The recipient was paid, and ${money(facts, facts.standing.refund.amount)} was refunded as well. Whoever delivered it is out of pocket.`,
        next: "Do not resend it. The refund is owed to the solver: settle that with the rail's support.",
        told: 'was delivered. It was also refunded by mistake, so that refund may have to be returned',
      },
  },
  {
    code: 'delivered_unfunded',
    advise: (facts) =>
      isDelivered(facts) &&
      facts.standing.stages.some(isMiss) && {
        summary: facts.standing.summary,
        next: "Do not resend it. Its price is owed to the solver: settle that with the rail's support.",
        told: 'was delivered',
      },
  },
  {
    code: 'fell_back',
    advise(facts) {
      const stage = stageNamed(facts, 'fell_back');
      return (
        stage && {
          summary: `Its actions did not run: ${stage.reason}. The plain tokens went to the fallback.`,
          next: `Have ${facts.plan.script?.fallback ?? 'the fallback'} pass them on, and then dismiss it. It cannot be refunded.`,
          told: 'arrived, but the steps that were to follow failed, so the tokens went to the fallback address',
        }
      );
    },
  },
  {
    code: 'delivered_short',
    advise({ standing, plan }) {
      const { amount } = standing.stages.find(isArrival) ?? {};
      return (
        (amount ?? plan.amount) < plan.amount && {
          summary: standing.summary,
          next: 'Do not resend it. Pay what is lacking as a new transfer, and then dismiss it.',
          told: 'arrived, but not in full',
        }
      );
    },
  },
  {
    code: 'service_disagrees',
    aside: true,
    advise(facts) {
      const { service } = facts;
      const shown = isDelivered(facts)
        ? 'delivered'
        : stageNamed(facts, 'refunded')
          ? 'refunded'
          : 'open';
      // A service that only lags behind the chain does not contradict it.
      const claims = service && service.says !== 'open' && service.says !== 'unknown';
      const agrees =
        service?.says === shown || (service?.says === 'failed' && shown !== 'delivered');

      return (
        claims &&
        !agrees && {
          summary: `${service.name} says “${service.word}”, but the chains show ${{ delivered: 'a delivery', refunded: 'a refund', open: 'neither a delivery nor a refund' }[shown]}.`,
          next: "Go by the chains. If the service still says so in a few minutes, send the case file to the rail's support.",
        }
      );
    },
  },
];

export const ENDED: readonly Rule[] = [
  {
    code: 'not_withdrawn',
    advise: (facts) =>
      awaitsSolver(facts) &&
      facts.proof?.progress === 'arrived' && {
        summary: 'It was delivered and proven, and the solver has yet to collect its reward.',
        ...(railOf(facts.plan).remedies
          ? {
              next: 'Nothing is owed to the customer. To close the escrow, release the reward to the solver.',
              step: 'release',
            }
          : {
              next: 'Nothing is owed to the customer, and the solver can collect it at any time.',
            }),
      },
  },
  {
    code: 'not_proven',
    advise: (facts) =>
      awaitsSolver(facts) && {
        summary: `It was delivered, but ${facts.proof?.progress === 'sent' ? 'its proof is still on its way to' : 'no proof of that has reached'} ${facts.plan.from.chain}.`,
        next: "Nothing. The escrow is the solver's, so do not refund it, although the contract would allow that in time.",
      },
  },
  {
    code: 'delivered',
    advise: ({ standing }) =>
      standing.status === 'delivered' && {
        summary: standing.summary,
        next: standing.final ? 'Nothing.' : 'Nothing. Its block is not final yet.',
      },
  },
  {
    code: 'refundable',
    advise: ({ standing }) =>
      standing.status === 'refundable' && {
        summary: standing.summary,
        next: 'Refund it.',
        step: 'refund',
      },
  },
  {
    code: 'expired',
    advise: ({ standing: { reclaim, summary } }) =>
      reclaim?.state === 'later' && {
        summary,
        next: 'Refund it once its escrow opens.',
        step: 'refund',
        from: reclaim.from,
      },
  },
  {
    code: 'cancellable',
    aside: true,
    advise: ({ standing: { reclaim }, plan: { from, to } }) =>
      reclaim?.early === 'possible' && {
        summary: `Its escrow opens early if the intent is cancelled on ${to.chain}, and that is proven to ${from.chain}.`,
        next: `Cancel the intent, which costs gas and a bridge's fee on ${to.chain}. Refund it once the proof has arrived.`,
        step: 'cancel-intent',
      },
  },
  {
    code: 'cancellation_unproven',
    aside: true,
    advise: ({ standing: { reclaim }, plan: { from, to } }) =>
      reclaim?.early === 'begun' && {
        summary: `The intent is cancelled on ${to.chain}, and no proof of that has reached ${from.chain}.`,
        next: 'Wait for the proof. If none comes, cancel the intent again, which sends another.',
      },
  },
  {
    code: 'refund_due',
    advise(facts) {
      const { status, reclaim, summary, books } = facts.standing;
      const byRail = railOf(facts.plan).terms(facts.plan).refund?.by === 'rail';

      if (byRail && status === 'attention' && books.held > 0n && stageNamed(facts, 'expired'))
        return {
          summary,
          next: "Its refund is late, or cannot be told from others. Give the rail's support the order's id.",
        };

      return (
        status === 'refund_pending' && {
          summary,
          next: byRail
            ? "Wait for the refund. If it is late, give the rail's support the order's id."
            : 'Wait. Its refund has been signed.',
          from: reclaim && reclaim.from > (facts.now ?? 0) ? reclaim.from : undefined,
        }
      );
    },
  },
  {
    code: 'resendable',
    aside: true,
    advise: ({ standing, resendAdvice, unseen }) =>
      !unseen &&
      resendAdvice?.verdict === 'safe' &&
      (standing.status === 'refundable' || standing.status === 'refund_pending') && {
        summary: 'A resend need not wait for the refund.',
        next: 'Resend it, if it is still owed.',
        step: 'resend',
      },
  },
  {
    code: 'refunded_to_recipient',
    advise: ({ standing }) =>
      standing.paidByRefund && {
        summary: standing.summary,
        next: `Do not resend it. ${standing.status === 'attention' ? 'Settle what is still owed, and then dismiss it.' : 'The recipient has its money.'}`,
        told: 'could not be delivered as planned, and its refund was paid to the recipient',
      },
  },
  {
    code: 'refunded',
    advise: ({ standing, canResend }) =>
      standing.status === 'refunded' && {
        summary: standing.summary,
        next: '',
        step: canResend ? 'resend' : null,
      },
  },
];

function isDelivered({ standing }: Case): boolean {
  return standing.stages.some(isArrival);
}

function awaitsSolver(facts: Case): boolean {
  return (
    isDelivered(facts) && (facts.escrow?.balance ?? 0n) > 0n && !stageNamed(facts, 'withdrawn')
  );
}
