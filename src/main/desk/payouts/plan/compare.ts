import { type Money, rescaleDown, rescaleUp } from '../../../../shared/amount.ts';
import { isOnEvm } from '../../../../shared/assets.ts';
import type { PlanOptions } from '../../../../shared/batch.ts';
import { defined, type Group, must, picked } from '../../../../shared/collections.ts';
import type { RailOffer } from '../../../../shared/comparison.ts';
import { evmChain } from '../../../../shared/config.ts';
import type { Draft, Simulated } from '../../../../shared/draft.ts';
import { GAS_TOKEN_DECIMALS } from '../../../../shared/families/evm.ts';
import { shortfallOf } from '../../../../shared/funds.ts';
import { compareScores, costOf, type Preference, scoreOf } from '../../../../shared/routing.ts';
import { feeOf, nativeFeeOf, type Row } from '../../../../shared/transfer.ts';
import { type GasPrice, readGasPrice } from '../../../chains/evm/gas-price.ts';
import type { ChainViews } from '../../../chains/views.ts';
import { railOf } from '../../../rails/registry.ts';
import type { Desk } from '../../model/desk.ts';
import { openRail } from '../../model/rail-context.ts';
import { payerOf } from '../../sending/senders/open.ts';
import { attachScripts } from '../actions/attach.ts';
import {
  type Answer,
  askRails,
  isTaken,
  preferenceFor,
  refusal,
  silenceOf,
  type Unpriced,
} from './ask.ts';
import { destinationGas } from './destination-gas.ts';
import type { Route } from './route.ts';
import { simulateCalls } from './simulate.ts';

/** `offer` is null if the rail gave no usable quote. */
export type Compared = Answer & { rail: string; offer: RailOffer | null };

/** With `spend`, the input is exact: each rail says how much that amount delivers. */
export type Comparison = { id: string; row: Row; routes: Group<Route>; spend?: bigint };

const MOST_TRIES = 4;

/** Asks every rail at once, each under its own timeout. Best first, and those that failed last. */
export async function compareRails(
  desk: Desk,
  views: ChainViews,
  { id, row, routes, spend }: Comparison,
  options: PlanOptions,
): Promise<Compared[]> {
  const { timeoutSeconds } = desk.config.routing;
  const [{ from, to }] = routes;
  // A node that is down is not one rail's failure, so it throws for all.
  await Promise.all([views.any(from), views.any(to)]);
  const gasPrice = isOnEvm(from) ? await readGasPrice(await views(from)) : null;

  const asked = routes.map(async (plan): Promise<Compared> => {
    const services = desk.services.until(AbortSignal.timeout(timeoutSeconds * 1000));
    const hurried = { ...desk, services, progress() {} };

    try {
      const answer =
        spend === undefined
          ? await quote(hurried, views, { id, row, plan }, options)
          : await quoteInput(hurried, views, { id, row, plan }, options, spend);
      const offer = isTaken(answer) ? await offerOf(hurried, views, answer.draft, gasPrice) : null;
      return {
        ...answer,
        rail: plan.rail,
        offer: offer && { ...offer, ...defined({ slower: answer.slower }) },
      };
    } catch (error) {
      const silence = silenceOf(plan.rail, error);
      return { rail: plan.rail, draft: null, errors: [], silence, offer: null };
    }
  });
  return (await Promise.all(asked)).sort(byRank(preferenceFor(desk.config, row, options)));
}

async function quote(
  desk: Desk,
  views: ChainViews,
  wanted: Unpriced,
  options: PlanOptions,
): Promise<Answer> {
  const { routed, errors } = await attachScripts(views, desk.config, [wanted]);
  if (errors.length > 0) return { draft: null, errors };

  return must((await askRails(desk, views, routed, options))[0]);
}

/**
 * A plan always fixes the amount received, so this finds the amount whose price is within `spend`.
 */
async function quoteInput(
  desk: Desk,
  views: ChainViews,
  wanted: Unpriced,
  options: PlanOptions,
  spend: bigint,
): Promise<Answer> {
  const { id, row, plan } = wanted;
  const { from, to } = plan;
  const { rail, context } = await openRail(desk, views, [wanted]);

  const guess = (await rail.yieldOf?.(context, plan, spend)) ?? {
    value: rescaleDown(spend, from.decimals, to.decimals),
  };
  if ('error' in guess) return refusal(row, guess.error);

  let amount = guess.value;
  for (let tries = 0; tries < MOST_TRIES && amount > 0n; tries++) {
    const answer = await quote(
      desk,
      views,
      { id, row: { ...row, amount }, plan: { ...plan, amount } },
      options,
    );
    if (!answer.draft || answer.draft.plan.spend <= spend) return answer;

    amount -= rescaleUp(answer.draft.plan.spend - spend, from.decimals, to.decimals);
  }
  return refusal(row, `No quote from ${plan.rail} costs that much or less.`);
}

async function offerOf(
  desk: Desk,
  views: ChainViews,
  draft: Draft,
  gasPrice: GasPrice | null,
): Promise<RailOffer> {
  const { plan } = draft;
  const terms = railOf(plan).terms(plan);
  const simulated = must((await simulateCalls(desk, views, [draft]))[0]);
  const { simulation, gas: used, call } = simulated;

  const inOrigin = (amount: bigint): RailOffer['fee'] => ({
    amount,
    token: plan.from.token,
    decimals: plan.from.decimals,
  });
  const free = terms.gasless || plan.gatherSeconds;
  const gas = gasPrice && !free ? await gasPrice.costOf(used, call) : 0n;
  const toll = nativeFeeOf(plan);
  // A feed gives dollars, which cannot be added to a fee in any other token.
  const priced = plan.from.kind ? undefined : gasPrice?.inDollars?.(gas + toll, plan.from.decimals);
  const token = evmChain(desk.config, plan.from.chain)?.gasToken;

  const [there] = await destinationGas(desk, views, [draft]);
  const [shortfall] = there ? shortfallOf(there, there.balance) : [];
  const feed =
    there && isOnEvm(plan.to) ? (await readGasPrice(await views(plan.to))).inDollars : null;
  const pricedThere = (there && feed?.(there.amount, plan.from.decimals)) ?? 0n;

  return {
    ...terms,
    spend: inOrigin(plan.spend),
    fee: inOrigin(feeOf(plan)),
    floor: { amount: plan.amount, token: plan.to.token, decimals: plan.to.decimals },
    gas: token
      ? { amount: gas, token, decimals: GAS_TOKEN_DECIMALS }
      : await nativeCostOf(desk, views, simulated),
    ...(token && toll > 0n && { nativeFee: { amount: toll, token, decimals: GAS_TOKEN_DECIMALS } }),
    ...(there && { destinationGas: picked(there, 'amount', 'token', 'decimals') }),
    total: priced === undefined ? null : inOrigin(feeOf(plan) + priced + pricedThere),
    simulation: shortfall
      ? { state: 'failed', reason: shortfall.message }
      : { state: simulation.state, reason: simulation.reason },
  };
}

/** On Tron it can be many times the rail's fee. A rail's fees on TON are in its `toll`. */
async function nativeCostOf(
  desk: Desk,
  views: ChainViews,
  draft: Simulated,
): Promise<Money | null> {
  const { from, account } = draft.plan;
  if (from.family !== 'tron' && from.family !== 'solana') return null;

  const { gas } = await payerOf(desk.config, account).prepare(desk, views, [draft], {
    behind: null,
  });
  return { amount: gas.amount, token: gas.token, decimals: gas.decimals };
}

/** Whatever the ranking, one that would revert is behind one that would not. The sort is stable. */
function byRank(preference: Preference): (a: Compared, b: Compared) => number {
  function score({ offer }: Compared): number[] {
    if (!offer) return [2];

    const { simulation, seconds } = offer;
    return [
      Number(simulation.state === 'failed'),
      ...scoreOf(preference, { cost: costOf(offer), seconds }),
    ];
  }
  return (a, b) => compareScores(score(a), score(b));
}
