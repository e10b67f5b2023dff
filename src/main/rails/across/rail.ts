import { rescaleDown } from '../../../shared/amount.ts';
import { must, own, zip } from '../../../shared/collections.ts';
import type { Config } from '../../../shared/config.ts';
import type { EvmPlan } from '../../../shared/transfer.ts';
import { type Rail, type RailContext, refusalToBridge } from '../kit/rail.ts';
import { REVERTS } from './contracts.ts';
import { type AcrossOrder, markOf } from './deposit.ts';
import { examine } from './examine.ts';
import { find } from './find.ts';
import { fund, planSimulation } from './fund.ts';
import { observe } from './observe.ts';
import { offer, yieldOf } from './offer.ts';
import { settingsFor } from './settings.ts';
import type { V1Order } from './v1/order.ts';
import { v1 } from './v1/route.ts';

/** An offer lasts ten minutes, and half of that is left for signing. */
const QUOTING_MINUTES = 5;

type Order = AcrossOrder | V1Order;
type Planned<O> = { plan: EvmPlan<O> };
type Step<T, Result> = (context: RailContext, transfers: readonly T[]) => Promise<Result[]>;

/**
 * Across: a deposit waits in a pool for a relayer who pays on the destination. `apiVersion` chooses
 * how new transfers are quoted. One that has been quoted keeps its own way, whatever that says later.
 */
export const across: Rail<Order> = {
  name: 'across',
  ends: { from: 'evm', to: 'evm' },
  reverts: REVERTS,

  waveSize: ({ rails }) => (rails.across?.quotesPerMinute ?? Infinity) * QUOTING_MINUTES,

  contractsOn: (chain, { rails }) => Object.values(own(rails.across?.contracts ?? {}, chain) ?? {}),

  refusal(request, config, instructions) {
    const { from, to } = request;
    const failedChecks = refusalToBridge(from, to);
    if (failedChecks) return failedChecks;

    const settings = settingsFor(config, from.chain, to.chain);
    if ('error' in settings) return settings.error;
    return usesV1(config) ? v1.refusal(request, config, instructions) : null;
  },

  terms({ order, ...plan }) {
    if (isV1(order)) return v1.terms({ ...plan, order });

    return {
      seconds: order.seconds,
      refund: { by: 'rail', chains: [plan.from.chain], from: order.deposit.fillDeadline },
      unverified: [],
    };
  },

  offer: (context, ...rest) => (usesV1(context.config) ? v1.offer : offer)(context, ...rest),

  yieldOf: async (context, request, spend) =>
    usesV1(context.config)
      ? { value: rescaleDown(spend, request.from.decimals, request.to.decimals) }
      : yieldOf(context, request, spend),

  planSimulation: eachItsWay(planSimulation, v1.planSimulation),
  observe: eachItsWay(observe, v1.observe),
  examine: eachItsWay(examine, v1.examine),

  fund: async (context, transfers) => [
    ...(await fund(context, transfers.filter(isPooled))),
    ...(await v1.fund(context, transfers.filter(isStored))),
  ],

  find: async (search, key) => [...(await find(search, key)), ...(await v1.find(search, key))],
  markOf: ({ order }) => (isV1(order) ? order.witness : markOf(order.deposit)),
};

function usesV1({ rails }: Config): boolean {
  return rails.across?.apiVersion === 'v1';
}

function isV1(order: Order): order is V1Order {
  return 'witness' in order;
}

function isStored<T extends Planned<Order>>(transfer: T): transfer is T & Planned<V1Order> {
  return isV1(transfer.plan.order);
}

function isPooled<T extends Planned<Order>>(transfer: T): transfer is T & Planned<AcrossOrder> {
  return !isStored(transfer);
}

/** Gives each step its own transfers, and the results in the order of all of them. */
function eachItsWay<T extends Planned<Order>, Result>(
  ofPooled: Step<NoInfer<T> & Planned<AcrossOrder>, Result>,
  ofStored: Step<NoInfer<T> & Planned<V1Order>, Result>,
): Step<T, Result> {
  return async (context, transfers) => {
    const [pooled, stored] = [transfers.filter(isPooled), transfers.filter(isStored)];
    const results = new Map<T, Result>([
      ...zip(pooled, pooled.length > 0 ? await ofPooled(context, pooled) : []),
      ...zip(stored, stored.length > 0 ? await ofStored(context, stored) : []),
    ]);
    return transfers.map((transfer) => must(results.get(transfer)));
  };
}
