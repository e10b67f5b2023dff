import { must, zip } from '../../../shared/collections.ts';
import { isArrival } from '../../../shared/transfer-state.ts';
import type { Observation } from '../kit/observation.ts';
import type { Rail } from '../kit/rail.ts';
import { cancelProver } from './cancel.ts';
import { checks } from './checks.ts';
import { executorOf, REVERTS } from './contracts.ts';
import { depositAt } from './deposit.ts';
import { diagnosis } from './diagnosis.ts';
import { examine } from './examine.ts';
import { find } from './find.ts';
import { fund, planSimulation } from './fund.ts';
import type { EcoOrder } from './intent.ts';
import { observeDestination } from './observe-destination.ts';
import { observeOrigin } from './observe-origin.ts';
import { offer, waveSize } from './offer.ts';
import { proveDeliveries } from './proofs/delivery.ts';
import { requestPolymerProof } from './proofs/polymer.ts';
import { refund, remedies } from './remedies.ts';
import { pinnedOn, portalsOn, settingsFor } from './settings.ts';

/** Eco Routes: a reward waits in a vault on the origin for a solver who pays on the destination. */
export const eco: Rail<EcoOrder> = {
  name: 'eco',
  ends: { from: 'evm', to: 'evm' },
  reverts: REVERTS,
  suitsSafe: true,
  waveSize,

  contractsOn(chain, config) {
    const contracts = pinnedOn(config, chain);
    const portals = portalsOn(config, chain).flatMap((portal) => [portal, executorOf(portal)]);
    return contracts ? [...portals, contracts.prover] : [];
  },

  refusal({ from, to }, config) {
    if (from.chain === to.chain) return `it crosses chains, and this stays on ${from.chain}`;

    // The price and the fee cap assume that the two tokens are at par.
    if (from.kind || to.kind) return `it carries only stablecoins`;

    const settings = settingsFor(config, from.chain, to.chain);
    return 'error' in settings ? settings.error : null;
  },

  terms: ({ from, order }) => ({
    seconds: order.seconds,
    refund: { by: 'desk', chains: [from.chain], from: Number(order.reward.deadline) },
    unverified: [],
    ...(order.quote === null && { unquoted: true }),
  }),

  offer,
  planSimulation,
  fund,
  find,
  examine,
  diagnosis,
  checks,
  prove: proveDeliveries,
  canAskPolymer: ({ rails }) => rails.eco?.polymer !== undefined,
  requestPolymerProof,
  refund,
  remedies,
  depositAt,

  async observe(context, transfers) {
    const [here, there] = await Promise.all([
      observeOrigin(context.origin, transfers),
      observeDestination(context, transfers),
    ]);

    const observations = zip(transfers, zip(here, there)).map(
      async ([{ plan, settled }, [vault, fill]]): Promise<Observation> => {
        const stages = [...settled, ...vault.stages, ...fill.stages];
        const escrow = must(vault.escrow);
        const lapsed = context.destination.head.time > escrow.deliverBy && !stages.some(isArrival);

        const cancellable =
          lapsed && escrow.balance > 0n && (await cancelProver(context, plan.order));
        return {
          stages,
          escrow: cancellable
            ? { ...escrow, early: fill.cancelled ? 'begun' : 'possible' }
            : escrow,
          conflict: fill.conflict ?? vault.conflict,
        };
      },
    );
    return Promise.all(observations);
  },
};
