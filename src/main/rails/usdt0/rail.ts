import { failed, passed } from '../../../shared/doctor.ts';
import { type Rail, refusalToBridge } from '../kit/rail.ts';
import { completion } from './complete.ts';
import { REVERTS } from './contracts.ts';
import { diagnosis } from './diagnosis.ts';
import { find } from './find.ts';
import { fund, planSimulation } from './fund.ts';
import { observe } from './observe.ts';
import { offer } from './offer.ts';
import type { OftOrder } from './packet.ts';
import { pinnedIn, readStation } from './stations.ts';

/** What config.json may call the OFT's token. Whether it is that token is read from the chains. */
const SYMBOLS = ['USDT', 'USDT0'];

/** Tether's LayerZero OFT: USDT is locked or burnt on the origin, and released or minted on the destination. */
export const usdt0: Rail<OftOrder> = {
  name: 'usdt0',
  ends: { from: 'evm', to: 'evm' },
  reverts: REVERTS,
  stageOrder: ['reverted', 'cancelled', 'displaced', 'funded', 'verified', 'cleared', 'delivered'],

  contractsOn: (chain, config) => [pinnedIn(config).get(chain)?.oft ?? []].flat(),

  refusal({ from, to }, config, instructions) {
    const lacking = [from, to].find(({ chain }) => !pinnedIn(config).has(chain));
    return (
      refusalToBridge(from, to) ??
      (config.rails.usdt0 ? null : 'config.json has no rails.usdt0') ??
      (instructions ? 'it runs no actions' : null) ??
      ([from, to].every(({ token }) => SYMBOLS.includes(token))
        ? null
        : 'it carries only USDT and USDT0') ??
      (lacking ? `config.json has no rails.usdt0.contracts.${lacking.chain}` : null)
    );
  },

  // The time depends on the confirmations that the issuer has set for each route.
  terms: () => ({ seconds: null, refund: null, noRefund: true, unverified: [] }),

  offer,
  planSimulation,
  fund,
  observe,
  completion,
  find,
  diagnosis,

  checks: {
    onChain({ config, views }, chain) {
      const contracts = pinnedIn(config).get(chain);
      if (!contracts) return [];

      return [
        {
          subject: `${chain} usdt0 token`,
          scope: { chain, rail: 'usdt0' },
          async run() {
            const read = await readStation(await views({ chain }), contracts);
            return 'error' in read
              ? failed(`USDT0 cannot be used there: ${read.error}.`)
              : passed(`The OFT carries ${read.value.asset.token}.`);
          },
        },
      ];
    },
  },
};
