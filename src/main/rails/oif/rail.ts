import { larger } from '../../../shared/amount.ts';
import { own, unique, zip } from '../../../shared/collections.ts';
import { readAll } from '../../chains/evm/multicall.ts';
import { type Rail, refusalToBridge } from '../kit/rail.ts';
import { encodeOrderCall, REVERTS, STATUS, statusOf } from './contracts.ts';
import { find } from './find.ts';
import { fund, planSimulation } from './fund.ts';
import type { Market } from './market.ts';
import { observeDestination } from './observe-destination.ts';
import { observeOrigin } from './observe-origin.ts';
import { offer } from './offer.ts';
import type { OifOrder } from './order.ts';
import { oifSolver } from './service.ts';
import { settingsFor } from './settings.ts';

const REFUND_GAS = 140_000n;

/** The reference solver's quotes last a minute. */
const QUOTES_PER_WAVE = 50;

/** The Open Intents Framework: an input waits in a settler for a solver who pays the output. */
export function railOn(market: Market): Rail<OifOrder> {
  const { name, title } = market;

  return {
    name,
    ends: { from: 'evm', to: 'evm' },
    reverts: REVERTS,

    waveSize: ({ rails }) =>
      Math.min(QUOTES_PER_WAVE, Math.ceil((rails[name]?.quotesPerMinute ?? Infinity) / 2)),

    contractsOn: (chain, { rails }) =>
      unique(Object.values(own(rails[name]?.contracts ?? {}, chain) ?? {})),

    refusal({ from, to }, config, instructions) {
      const failedChecks = refusalToBridge(from, to, { carriesEuros: true });
      if (failedChecks) return failedChecks;
      if (instructions) return 'it runs no actions';

      const settings = settingsFor(config, name, from.chain, to.chain);
      return 'error' in settings ? settings.error : null;
    },

    terms: ({ from, order }) => ({
      seconds: order.seconds,
      refund: { by: 'desk', chains: [from.chain], from: order.standard.expires + 1 },
      unverified: [],
      ...(order.signing && { gasless: true }),
    }),

    offer: (...args) => offer(market, ...args),

    async yieldOf(context, request, spend) {
      const quotes = await market.quotes(context, request, { spend, schemes: [] });
      if ('error' in quotes) return quotes;

      const most = quotes.value.map(({ output }) => output ?? 0n).reduce(larger, 0n);
      return most > 0n ? { value: most } : { error: `${title} has no quote for it.` };
    },

    planSimulation,
    fund,

    async submit(context, { plan: { order } }, signature) {
      // After a crash it may be open already, and the service would only refuse it.
      const [status] = await readAll(context.origin, [statusOf(order.inputSettler, order.id)]);
      if (status === STATUS.none) await market.submit?.(context, order, signature);
    },

    async observe({ origin, destination }, transfers) {
      const [escrows, fills] = await Promise.all([
        observeOrigin(origin, transfers),
        observeDestination(destination, transfers),
      ]);

      return zip(transfers, zip(escrows, fills)).map(([{ settled }, [here, there]]) => ({
        ...here,
        ...there,
        stages: [...settled, ...here.stages, ...there.stages],
      }));
    },

    find: (search, key) => find(name, search, key),

    async examine({ origin }, transfers) {
      const statuses = await readAll(
        origin,
        transfers.map(({ plan: { order } }) => statusOf(order.inputSettler, order.id)),
      );

      // The settler is shared by all users, so its balance says nothing. An order's status does.
      return zip(transfers, statuses).map(([{ plan }, status]) => ({
        escrow: {
          name: 'settler',
          address: plan.order.inputSettler,
          balance: status === STATUS.deposited ? plan.spend : 0n,
        },
      }));
    },

    refund: ({ order }) => ({
      to: order.inputSettler,
      data: encodeOrderCall('refund', order.standard),
      gas: REFUND_GAS,
    }),
  };
}

export const oif = railOn(oifSolver);
