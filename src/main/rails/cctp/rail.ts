import { own } from '../../../shared/collections.ts';
import { type Rail, refusalToBridge } from '../kit/rail.ts';
import { obstacleToMints, prepareMints } from './complete.ts';
import type { Minting } from './destination.ts';
import { destinationOf } from './destinations.ts';
import { find, findIn } from './find.ts';
import { fund, planSimulation } from './fund.ts';
import type { CctpOrder } from './message.ts';
import { observe } from './observe.ts';
import { offer } from './offer.ts';
import { routeOf } from './settings.ts';

/** Circle's CCTP V2: USDC is burnt on the origin, and minted on the destination with Circle's attestation. */
function cctpTo<To extends Minting>(to: To): Rail<CctpOrder, 'evm', To> {
  return {
    name: 'cctp',
    ends: { from: 'evm', to },
    needsTokenAccount: to === 'solana',
    stageOrder: ['reverted', 'cancelled', 'displaced', 'funded', 'attested', 'delivered'],

    contractsOn(chain, { rails }) {
      const contracts = own(rails.cctp?.contracts ?? {}, chain);
      return contracts ? [contracts.messenger, contracts.transmitter] : [];
    },

    refusal({ from, to }, config, instructions) {
      const route = routeOf(config, from.chain, to.chain);
      return (
        refusalToBridge(from, to) ??
        ('error' in route ? route.error : null) ??
        (instructions ? 'it runs no actions' : null) ??
        (from.token === 'USDC' && to.token === 'USDC' ? null : 'it carries only USDC')
      );
    },

    terms: ({ order }) => ({
      seconds: order.seconds,
      refund: null,
      noRefund: true,
      unverified: [],
    }),

    offer,
    planSimulation,
    fund,
    observe,
    find,
    findIn,

    completion: {
      isAutomatic: true,
      costOf: async (chain) => (await destinationOf(chain)).costOf(chain),
      obstacle: obstacleToMints,
      prepare: prepareMints,
    },
  };
}

export const cctp = cctpTo('evm');
export const cctpToSolana = cctpTo('solana');
