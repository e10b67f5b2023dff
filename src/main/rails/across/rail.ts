import { own } from '../../../shared/collections.ts';
import { type Rail, refusalToBridge } from '../kit/rail.ts';
import { REVERTS } from './contracts.ts';
import { type AcrossOrder, markOf } from './deposit.ts';
import { examine } from './examine.ts';
import { find } from './find.ts';
import { fund, planSimulation } from './fund.ts';
import { observe } from './observe.ts';
import { offer, yieldOf } from './offer.ts';
import { settingsFor } from './settings.ts';

/** An offer lasts ten minutes, and half of that is left for signing. */
const QUOTING_MINUTES = 5;

/** Across: a deposit waits in a pool for a relayer who pays on the destination. */
export const across: Rail<AcrossOrder> = {
  name: 'across',
  ends: { from: 'evm', to: 'evm' },
  reverts: REVERTS,

  waveSize: ({ rails }) => (rails.across?.quotesPerMinute ?? Infinity) * QUOTING_MINUTES,

  contractsOn: (chain, { rails }) => Object.values(own(rails.across?.contracts ?? {}, chain) ?? {}),

  refusal({ from, to }, config) {
    const failedChecks = refusalToBridge(from, to);
    if (failedChecks) return failedChecks;

    const settings = settingsFor(config, from.chain, to.chain);
    return 'error' in settings ? settings.error : null;
  },

  terms: ({ from, order }) => ({
    seconds: order.seconds,
    refund: { by: 'rail', chains: [from.chain], from: order.deposit.fillDeadline },
    unverified: [],
  }),

  offer,
  yieldOf,
  planSimulation,
  fund,
  observe,
  find,
  markOf: ({ order }) => markOf(order.deposit),
  examine,
};
