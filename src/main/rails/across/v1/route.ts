import { must } from '../../../../shared/collections.ts';
import type { Rail } from '../../kit/rail.ts';
import { askServiceStatuses } from '../../kit/search.ts';
import { find } from './find.ts';
import { fund, planSimulation } from './fund.ts';
import { observe } from './observe.ts';
import { offer } from './offer.ts';
import type { V1Order } from './order.ts';
import { adapterOn, listReports } from './service.ts';

const MEANINGS = {
  pending: 'open',
  completed: 'delivered',
  refunded: 'refunded',
  failed: 'failed',
} as const;

/** Across's v1 API: the account pays an adapter under an order's id, and Across keeps the order. */
export const v1 = {
  refusal({ from }, config, instructions) {
    if (instructions) return 'over its v1 API, Waybill runs no actions';
    if (!config.rails.across?.v1Api) return 'config.json has no rails.across.v1Api';

    return adapterOn(config, from.chain)
      ? null
      : `config.json has no rails.across.contracts.${from.chain}.adapter`;
  },

  terms: ({ from, to, order }) => ({
    seconds: order.seconds,
    refund: { by: 'rail', chains: [from.chain, to.chain], from: null },
    unverified: ['the recipient', 'the chain, token and amount delivered', 'the refund address'],
  }),

  async examine(context, transfers) {
    const statuses = await askServiceStatuses(transfers, async ({ plan }) => {
      const [report] = await listReports(context, 'orderId', [must(plan.orderId)]);
      const state = report?.status.state;
      return {
        name: 'Across',
        says: state ? MEANINGS[state] : 'unknown',
        word: state ?? 'not found',
      };
    });

    return transfers.map(({ plan }, index) => ({
      escrow: { name: 'adapter', address: plan.order.adapter },
      service: statuses[index],
    }));
  },

  offer,
  planSimulation,
  fund,
  observe,
  find,
} satisfies Partial<Rail<V1Order>>;
