import { own } from '../../../shared/collections.ts';
import { loadedOnUse, type Rail, refusalToBridge } from '../kit/rail.ts';
import { diagnosis } from './diagnosis.ts';
import { examine } from './examine.ts';
import { find } from './find.ts';
import type { TrailsOrder } from './order.ts';
import { pinsFor, quotesPerMinute } from './settings.ts';

/** A quote lasts five minutes, and its wave must be simulated and signed within them too. */
const MINUTES_TO_QUOTE = 2;

// Sequence's library is slow to load.
const load = (): Promise<typeof import('./carrier.ts')> => import('./carrier.ts');

/** Trails: the account pays an address that it owns, and relayers make the calls that it commits to. */
export const trails: Rail<TrailsOrder> = {
  name: 'trails',
  ends: { from: 'evm', to: 'evm' },
  startedByDesk: true,

  waveSize: (config) => MINUTES_TO_QUOTE * quotesPerMinute(config),

  contractsOn: (chain, { rails }) => Object.values(own(rails.trails?.contracts ?? {}, chain) ?? {}),

  refusal({ from, to }, config, instructions) {
    const failedChecks = refusalToBridge(from, to);
    if (failedChecks) return failedChecks;
    if (instructions?.fallback) return 'it has no fallback: actions that fail are refunded';

    const pins = pinsFor(config, from.chain, to.chain);
    return 'error' in pins ? pins.error : null;
  },

  terms: ({ from, to, order }) => ({
    seconds: order.seconds,
    refund: { by: 'desk', chains: [from.chain, to.chain], from: null },
    unverified: [
      'the route through its bridge',
      'the full effect of its calls',
      ...(order.explained ? [] : ["the other signers of the intent's addresses"]),
    ],
  }),

  find,
  examine,
  diagnosis,

  ...loadedOnUse(load),
  yieldOf: async (...args) => (await load()).yieldOf(...args),
  commit: async (...args) => (await load()).commit(...args),
  recover: async (...args) => (await load()).recover(...args),
};
