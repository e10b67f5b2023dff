import { formatMoney, smaller } from '../../../../shared/amount.ts';
import type { PlanOptions } from '../../../../shared/batch.ts';
import { zip } from '../../../../shared/collections.ts';
import type { Config } from '../../../../shared/config.ts';
import type { Draft } from '../../../../shared/draft.ts';
import type { UnavailableError } from '../../../../shared/errors.ts';
import { feeCapOn } from '../../../../shared/fees.ts';
import { type Problem, rowProblem } from '../../../../shared/problem.ts';
import {
  feeOf,
  mostSpentBy,
  nativeFeeOf,
  type Plan,
  principalOf,
  type Row,
  tokenAmountsOf,
} from '../../../../shared/transfer.ts';
import { listed, spokenSeconds } from '../../../../shared/words.ts';
import type { ChainViews } from '../../../chains/views.ts';
import { railOf } from '../../../rails/registry.ts';
import { isAuto, readChoices } from '../../model/choices.ts';
import type { Desk } from '../../model/desk.ts';
import { byRoute } from '../../model/rail-context.ts';
import { attachScripts } from '../actions/attach.ts';
import { type Answer, askRails, reasonOf } from './ask.ts';
import { chooseAndAsk, type Open } from './choose.ts';
import { checkDecimals } from './decimals.ts';
import { chooseOrigins, type Origin } from './origins/choose.ts';
import { protocolContractsPaid } from './protocol-contracts.ts';
import { routesOf } from './route.ts';

/** A quote with less time left than this could expire between its signature and its block. */
const RENEW_WITHIN_SECONDS = 30;

const MUCH_SLOWER_SECONDS = 600;

/** `drafts` is complete only if there are no errors. */
export type Priced = { drafts: Draft[]; errors: Problem[] };

/** Chooses each row's origin and rail, and gets its price. */
export async function priceRows(
  desk: Desk,
  views: ChainViews,
  rows: readonly { id: string; row: Row }[],
  options: PlanOptions,
): Promise<Priced> {
  const origins = isAuto(desk.config, options.from)
    ? await chooseOrigins(desk, rows, options)
    : undefined;
  if (origins?.errors.length) return { drafts: [], errors: origins.errors };

  const { routed, errors } = await routeRows(desk, views, rows, options, origins?.chosen);
  if (errors.length > 0) return { drafts: [], errors };

  const priced = pricedBy(await chooseAndAsk(desk, views, routed, options));
  priced.errors.push(...(origins?.overdrafts(priced.drafts) ?? []));
  return withHeadroom(desk.config, priced);
}

/** Fees follow the gas price, so without headroom a renewed quote would seldom fit its approval. */
function withHeadroom({ fees }: Config, { drafts, errors }: Priced): Priced {
  const roomy = drafts.map((draft) => {
    const { plan } = draft;
    const principal = principalOf(plan);
    const fee = feeOf(plan) + (feeOf(plan) * BigInt(fees.maxRisePercent)) / 100n;

    const maxSpend = principal + smaller(fee, feeCapOn(principal, plan.from, fees));
    return maxSpend > plan.spend ? { ...draft, plan: { ...plan, maxSpend } } : draft;
  });
  return { drafts: roomy, errors };
}

/** Everything that comes before pricing. `routed` is complete only if there are no errors. */
export async function routeRows(
  { config }: Desk,
  views: ChainViews,
  rows: readonly { id: string; row: Row }[],
  options: PlanOptions,
  origins?: ReadonlyMap<string, Origin>,
): Promise<{ routed: Open[]; errors: Problem[] }> {
  const choices = readChoices(config, options);
  const routed: Open[] = [];
  const errors: Problem[] = [];

  for (const { id, row } of rows) {
    const origin = origins?.get(id);
    const routes = routesOf(config, row, origin ? { ...choices, from: origin.chain } : choices);
    if ('error' in routes) {
      errors.push(rowProblem(row, 'no_rail', routes.error, 'rail'));
      continue;
    }
    // A custom reward needs no quote, so there is nothing to compare.
    const rails = routes.value
      .slice(0, options.rewardBps === undefined ? undefined : 1)
      .map(({ rail }) => rail);
    const ranked = origin?.rails.filter((rail) => rails.includes(rail)) ?? [];
    routed.push({
      id,
      row,
      plan: routes.value[0],
      ...(ranked.length > 0 ? { rails: ranked, isRanked: true } : { rails }),
    });
  }

  const assets = routed.flatMap(({ plan }) =>
    tokenAmountsOf(plan).flatMap(({ from, to }) => [from, to]),
  );
  errors.push(...(await checkDecimals(views, assets)));
  if (errors.length > 0) return { routed, errors };

  const scripted = await attachScripts(views, config, routed);
  return {
    ...scripted,
    errors: [...scripted.errors, ...(await protocolContractsPaid(config, scripted.routed))],
  };
}

function pricedBy(answers: readonly Answer[]): Priced {
  const silent = answers.find(({ silence }) => silence);
  if (silent) throw silent.silence;

  return {
    drafts: answers.flatMap(({ draft }) => draft ?? []),
    errors: answers.flatMap(({ errors }) => errors),
  };
}

/**
 * `unquoted` are among `drafts`, with their old offers. `silence` is set if the rail was
 * unavailable, and absent if it refused.
 */
export type Renewed = Priced & {
  unquoted: { draft: Draft; reason: string; silence?: UnavailableError | undefined }[];
};

export function hasExpired({ validUntil, sendBy }: Plan, now: number): boolean {
  return now > validUntil - RENEW_WITHIN_SECONDS || now >= sendBy;
}

/** Refreshes the offers that are due, but never on worse terms than each plan's. */
export async function renewOffers(
  desk: Desk,
  views: ChainViews,
  drafts: readonly Draft[],
  options: PlanOptions,
  isDue = hasExpired,
): Promise<Renewed> {
  const expired: Draft[] = [];
  for (const draft of drafts) {
    const { head } = await views.any(draft.plan.from);
    if (isDue(draft.plan, head.time)) expired.push(draft);
  }
  // Routes are asked in turn, so those whose quotes expire soonest go last.
  const routes = byRoute(expired).sort(([a], [b]) => b.plan.sendBy - a.plan.sendBy);
  const asked = routes.flat();

  const answers = await askRails(desk, views, asked, options);
  const unquoted = zip(asked, answers).flatMap(([draft, answer]) =>
    answer.draft ? [] : { draft, reason: reasonOf(answer), silence: answer.silence },
  );
  const { drafts: offered, errors: all } = pricedBy(answers.filter(({ silence }) => !silence));
  // Its plan was within the cap, so a fee above that has risen, and is refused below.
  const errors = all.filter(({ code }) => code !== 'fee_over_cap');
  const offers = new Map(offered.map(({ id, plan }) => [id, plan]));

  const renewed = drafts.map(({ id, row, plan }) => {
    const offer = offers.get(id) ?? plan;
    const worse = howWorse(offer, plan);
    if (!worse) return { id, row, plan: offer };

    errors.push(
      rowProblem(row, 'price_moved', `The quote has expired, and ${worse}. Plan it again.`),
    );
    return { id, row, plan };
  });
  return { drafts: renewed, errors, unquoted };
}

/** A renewed offer keeps the old plan's maximum spend, and gets no new headroom. */
export function withinBoundOf(plan: Plan, { maxSpend: _, ...offer }: Plan): Plan {
  return mostSpentBy(plan) > offer.spend ? { ...offer, maxSpend: mostSpentBy(plan) } : offer;
}

/** An approval covers the price, and also the risks that the review named. */
export function howWorse(offer: Plan, plan: Plan): string | null {
  if (offer.spend > mostSpentBy(plan)) {
    const [was, is] = [plan, offer].map(({ from, spend }) =>
      formatMoney({ ...from, amount: spend }),
    );
    return `the cost has risen from ${was} to ${is}`;
  }
  if (nativeFeeOf(offer) > nativeFeeOf(plan)) return `the fees on ${plan.from.chain} have risen`;

  const [before, now] = [railOf(plan).terms(plan), railOf(offer).terms(offer)];
  const unchecked = now.unverified.filter((term) => !before.unverified.includes(term));
  if (unchecked.length > 0) return `in the new one the desk cannot check ${listed(unchecked)}`;
  if ((now.seconds ?? 0) > (before.seconds ?? Infinity) + MUCH_SLOWER_SECONDS)
    return `the new one would take ${spokenSeconds(now.seconds ?? 0)}`;
  if (now.unquoted && !before.unquoted) return 'the new intent would not be a quoted one';

  const toRecipient = now.refund?.toRecipientOn;
  if (toRecipient && toRecipient !== before.refund?.toRecipientOn)
    return `under the new one a refund on ${toRecipient} would go to the recipient`;

  const known = [plan.from.chain, ...(before.refund?.chains ?? [])];
  const elsewhere = now.refund?.chains.find((chain) => !known.includes(chain));
  return elsewhere ? `under the new one a refund may land on ${elsewhere}` : null;
}
