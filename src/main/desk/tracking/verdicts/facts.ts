// The inputs of a verdict, and helpers that several verdicts share.

import { formatMoney } from '../../../../shared/amount.ts';
import type { Family } from '../../../../shared/families/family.ts';
import { FAMILIES } from '../../../../shared/families/registry.ts';
import { type Holding, isRefund, sentenceOf } from '../../../../shared/holdings.ts';
import type { Plan } from '../../../../shared/transfer.ts';
import {
  isOurs,
  type Reclaim,
  type Stage,
  type TransferState,
} from '../../../../shared/transfer-state.ts';
import { isoTime } from '../../../../shared/words.ts';
import type { Outcome } from '../../../journal/model/records.ts';
import { type Place, stageAt } from '../../../rails/kit/evidence.ts';
import type { Escrow, Observation } from '../../../rails/kit/observation.ts';
import type { AnyRail } from '../../../rails/kit/rail.ts';
import type { Located } from '../locate.ts';

type Moment = { number: number; time: number };
type Clock = { head: Moment; final: Moment };

/** All that is known of a transfer whose nonce has been used. */
export type Evidence = Observation & {
  plan: Plan;
  stageOrder?: AnyRail['stageOrder'];
  /** The desk's own stages: planned and signed. */
  earlier: readonly Stage[];
  funding: Outcome;
  /** A refund is signed, and in no block yet. */
  reclaiming: boolean;
  origin: Clock;
  destination: Clock;
};

export type Facts = Evidence & Located;

export type Verdict = Pick<TransferState, 'status' | 'summary'> &
  Partial<
    Pick<TransferState, 'final' | 'undeliverable' | 'reclaim' | 'awaitsDesk' | 'paidByRefund'>
  > & {
    stage?: Stage;
  };

export function failureStage(facts: Facts, result: Exclude<Outcome['result'], 'succeeded'>): Stage {
  const stage = stageAt(result, facts.plan.from.chain, placeOf(facts));
  return result === 'lapsed' ? { ...stage, tx: null, block: null } : stage;
}

function placeOf({ plan, funding }: Facts): Place<Family> {
  return {
    ...funding,
    tx: funding.hash,
    ...(FAMILIES[plan.from.family].isFinalAtOnce && { block: null }),
  };
}

export function expiry({ plan, destination }: Facts, { deliverBy }: Escrow): Stage | undefined {
  if (destination.head.time <= deliverBy) return undefined;

  const at = isoTime(deliverBy);
  return { name: 'expired', at, chain: plan.to.chain, tx: null, block: null, amount: null };
}

/** The deadline is in a final block, so no reorg can add a delivery. */
export function closedForGood({ destination }: Facts, { deliverBy }: Escrow): boolean {
  return destination.final.time > deliverBy;
}

export function reclaimNow({ reclaiming, books }: Facts, from: number): Reclaim {
  return { state: reclaiming ? 'returning' : 'now', amount: books.held, from };
}

export function isFinal({ chain, block }: Stage, { plan, origin, destination }: Evidence): boolean {
  return block === null || block <= (chain === plan.from.chain ? origin : destination).final.number;
}

export function held({ plan, books }: Facts): string {
  return formatMoney({ ...plan.from, amount: books.held });
}

export function secondsOf({ at }: Stage): number {
  return Date.parse(at) / 1000;
}

/** Says where each refund went. Only a transfer that this desk paid is said to be "back". */
export function refundsIn({ holdings, plan, earlier }: Facts): string {
  const isOwn = !plan.found || isOurs({ stages: earlier });
  const say = (holding: Holding): string =>
    holding.role === 'returned' && isOwn
      ? `${formatMoney(holding)} is back in the account on ${holding.chain}.`
      : sentenceOf(holding);
  return holdings.filter(isRefund).map(say).join(' ');
}
