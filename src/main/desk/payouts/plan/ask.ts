import { formatMoney, shareOf } from '../../../../shared/amount.ts';
import type { PlanOptions } from '../../../../shared/batch.ts';
import { must, own, zip } from '../../../../shared/collections.ts';
import { type RailOffer, unverifiedWords } from '../../../../shared/comparison.ts';
import type { Config } from '../../../../shared/config.ts';
import type { Draft } from '../../../../shared/draft.ts';
import { messageOf, RefusedError, UnavailableError } from '../../../../shared/errors.ts';
import { feeCapOn } from '../../../../shared/fees.ts';
import { quoted } from '../../../../shared/parsed.ts';
import { type Problem, rowProblem } from '../../../../shared/problem.ts';
import { compareScores, isTooSlow, type Preference, scoreOf } from '../../../../shared/routing.ts';
import {
  feeOf,
  type Plan,
  principalOf,
  type Request,
  type Row,
} from '../../../../shared/transfer.ts';
import { spokenSeconds } from '../../../../shared/words.ts';
import type { ChainViews } from '../../../chains/views.ts';
import { transfersWithOrders } from '../../../journal/queries/transfers.ts';
import { displayOf } from '../../../rails/definitions.ts';
import type { Terms } from '../../../rails/kit/rail.ts';
import { railOf } from '../../../rails/registry.ts';
import type { Desk } from '../../model/desk.ts';
import { readFailedChecks } from '../../model/failed-checks.ts';
import { byRoute, openRail } from '../../model/rail-context.ts';
import type { Route } from './route.ts';

/** The task whose progress counts rows. */
export const PRICING = 'Pricing';

export type Unpriced = { id: string; row: Row; plan: Route };

/** One rail's answer for one row. With neither a draft nor an error, the rail was unavailable. */
export type Answer = {
  draft: Draft | null;
  errors: Problem[];
  silence?: UnavailableError;
} & Pick<RailOffer, 'slower'>;

/**
 * Gets each row's price from the rail that it names. A rail that is down does not block the others.
 */
export async function askRails(
  desk: Desk,
  views: ChainViews,
  wanted: readonly Unpriced[],
  options: PlanOptions,
): Promise<Answer[]> {
  const answers = new Map<Unpriced, Answer>();
  const offered = new Set<string | null>();
  const rows = new Map<Request, Row>(wanted.map(({ plan, row }) => [plan, row]));
  const passedOver = new Map<Request, Pick<RailOffer, 'slower'>>();
  let done = 0;

  const terms: Terms = {
    rewardBps: options.rewardBps,
    choose(request, candidates) {
      const preference = preferenceFor(desk.config, must(rows.get(request)), options);
      const scored = candidates.map((each) => ({ each, score: scoreOf(preference, each) }));
      const best = must(scored.sort((a, b) => compareScores(a.score, b.score))[0]).each;

      const cheaper = candidates.find(
        ({ cost, seconds }) => cost.amount < best.cost.amount && !isTooSlow(preference, seconds),
      );
      if (cheaper) {
        const saves = best.cost.amount - cheaper.cost.amount;
        passedOver.set(request, { slower: { saves, seconds: cheaper.seconds } });
      }
      return best;
    },
    priced: () => desk.progress(PRICING, ++done, wanted.length),
    async taken(orderIds) {
      const stored = await transfersWithOrders(desk.journal.db, orderIds);
      const used = new Set(stored.map(({ plan }) => plan.orderId));
      return new Set(orderIds.filter((orderId) => used.has(orderId) || offered.has(orderId)));
    },
  };

  const failedCheckOn = await readFailedChecks(desk.journal.db);
  for (const each of wanted) {
    const bar = failedCheckOn(each.plan);
    if (bar) answers.set(each, refusal(each.row, bar));
  }

  for (const group of byRoute(wanted.filter((each) => !answers.has(each)))) {
    const { rail, context } = await openRail(desk, views, group);
    const since = {
      origin: context.origin.final.number,
      destination: context.destination.final.number,
    };
    const routes = group.map(({ plan }) => plan);

    try {
      for (const [each, offer] of zip(group, await rail.offer(context, routes, terms))) {
        if ('error' in offer) {
          answers.set(each, refusal(each.row, offer.error));
          continue;
        }
        answers.set(each, {
          ...evaluate(desk.config, options, each, { ...each.plan, ...offer.value, since }),
          ...passedOver.get(each.plan),
        });
        offered.add(offer.value.orderId);
      }
    } catch (error) {
      const silence = silenceOf(rail.name, error);
      for (const each of group) answers.set(each, { draft: null, errors: [], silence });
    }
  }
  return wanted.map((each) => must(answers.get(each)));
}

/** A reply of the right shape can still hold values that break a decoder. That must stop no other rail. */
export function silenceOf(rail: string, error: unknown): UnavailableError {
  if (error instanceof UnavailableError) return error;
  if (error instanceof RefusedError) throw error;

  const message = `The quote from ${rail} could not be read (${quoted(messageOf(error))}).`;
  return new UnavailableError(message, { cause: error });
}

export function refusal(row: Row, reason: string): Answer {
  return { draft: null, errors: [rowProblem(row, 'no_rail', reason, 'rail')] };
}

export function isTaken(answer: Answer): answer is Answer & { draft: Draft } {
  return answer.draft !== null && answer.errors.length === 0;
}

export function reasonOf({ errors, silence }: Answer): string {
  return silence?.message ?? errors.map(({ message }) => message).join(' ');
}

/** A rail that a person named is not held to config.json's `withinSeconds`. */
export function preferenceFor(
  { routing, chains }: Config,
  row: Row,
  options: PlanOptions,
): Preference {
  const isNamed = Boolean(row.rail ?? options.rail);
  const { kind } = own<{ kind?: string }>(own(chains, row.chain)?.tokens ?? {}, row.token) ?? {};
  return {
    rank: row.rank ?? options.rank ?? routing.rank,
    // It is in dollars, and so cannot be weighed against a fee in any other token.
    costPerHour: kind ? '0' : routing.costPerHour,
    withinSeconds:
      row.withinSeconds ?? options.withinSeconds ?? (isNamed ? undefined : routing.withinSeconds),
  };
}

function evaluate(config: Config, options: PlanOptions, { id, row }: Unpriced, plan: Plan): Answer {
  const { network, rails, fees } = config;
  const { unverified, seconds } = railOf(plan).terms(plan);
  const settings: object = own(rails, plan.rail) ?? {};

  if (
    network === 'mainnet' &&
    unverified.length > 0 &&
    !('allowUnverified' in settings && settings.allowUnverified)
  ) {
    const off = `So it is off on mainnet until rails.${plan.rail}.allowUnverified is set.`;
    return refusal(row, `${unverifiedWords(plan.rail, unverified)} ${off}`);
  }

  const preference = preferenceFor(config, row, options);
  if (isTooSlow(preference, seconds)) {
    const [takes, allowed] = [seconds, preference.withinSeconds].map((each) =>
      spokenSeconds(must(each)),
    );
    return refusal(
      row,
      `${displayOf(plan.rail).title} takes about ${takes}, and this is to be delivered within ${allowed}.`,
    );
  }

  const draft = { id, row, plan };
  const cap = feeCapOn(principalOf(plan), plan.from, fees);
  if (feeOf(plan) <= cap) return { draft, errors: [] };

  const fee = formatMoney({ ...plan.from, amount: feeOf(plan) });
  const limit =
    cap > shareOf(principalOf(plan), fees.maxBps)
      ? `${formatMoney({ ...plan.from, amount: cap })} (fees.minCap)`
      : `${fees.maxBps / 100}% (fees.maxBps)`;
  const message = `The fee of ${fee} is above the cap of ${limit}. The cap is in Settings, under Limits.`;
  return { draft, errors: [rowProblem(row, 'fee_over_cap', message, 'amount')] };
}
