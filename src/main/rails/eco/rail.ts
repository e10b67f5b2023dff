import { must, zip } from '../../../shared/collections.ts';
import type { ExpiringFamily } from '../../../shared/families/family.ts';
import { isArrival } from '../../../shared/transfer-state.ts';
import type { Observation } from '../kit/observation.ts';
import { type Rail, refusalToBridge } from '../kit/rail.ts';
import { checks } from './checks.ts';
import { REVERTS } from './contracts.ts';
import { diagnosisWith } from './diagnosis.ts';
import { endOn, endsOf } from './ends.ts';
import { cancel, cancelProver } from './evm/cancel.ts';
import { depositAt } from './evm/deposit.ts';
import { refund, remedies } from './evm/remedies.ts';
import { examine } from './examine.ts';
import { find, findIn } from './find.ts';
import { offer, waveSize } from './offer.ts';
import { proveDeliveries } from './proofs/delivery.ts';
import { requestPolymerProof } from './proofs/polymer.ts';
import { recheck } from './proofs/recheck.ts';
import { allPinned, pinnedOn, settingsFor } from './settings.ts';
import type { EcoFamily, EcoOrder } from './terms.ts';

type Route<From extends EcoFamily, To extends EcoFamily> = Rail<EcoOrder<From, To>, From, To>;
type AnyRoute = Route<EcoFamily, EcoFamily>;

/** Eco Routes: a reward waits in a vault on the origin for a solver who pays on the destination. */
const anyRoute: Omit<AnyRoute, 'ends'> = {
  name: 'eco',
  reverts: REVERTS,

  refusal({ from, to }, config, instructions) {
    const refusal = refusalToBridge(from, to);
    if (refusal) return refusal;
    if (instructions && from.family !== to.family) return 'it runs actions only between EVM chains';

    const settings = settingsFor(config, from.chain, to.chain);
    return 'error' in settings ? settings.error : null;
  },

  terms: ({ from, to, order }) => ({
    seconds: order.seconds,
    refund: { by: 'desk', chains: [from.chain], from: Number(order.reward.deadline) },
    // Eco's sources disagree on these Portals, and no build of either has been run.
    unverified: [from, to].flatMap(({ family, chain }) =>
      family === 'evm' ? [] : `the code of the Portal on ${chain}`,
    ),
    ...(order.quote === null && { unquoted: true }),
  }),

  offer,
  examine,

  async planSimulation(context, transfers) {
    const [from, to] = await endsOf(context);
    const [leaving, arriving] = await Promise.all([
      from.planFunding(context.origin, transfers),
      to.planFulfilment(context.destination, transfers),
    ]);
    return zip(leaving, arriving).map(([origin, destination]) => ({ origin, destination }));
  },

  fund: async ({ origin }, transfers) => (await endOn(origin.config.kind)).fund(origin, transfers),

  observe: async (context, transfers) => (await observe(context, transfers)).map(([seen]) => seen),
};

/** Each comes with whether the destination has cancelled it. */
async function observe(
  ...[context, transfers]: Parameters<AnyRoute['observe']>
): Promise<[Observation, boolean | undefined][]> {
  const [from, to] = await endsOf(context);
  const [here, there] = await Promise.all([
    from.observeOrigin(context.origin, transfers),
    to.observeDestination(context, transfers),
  ]);

  return zip(transfers, zip(here, there)).map(([{ settled }, [vault, fill]]) => [
    {
      stages: [...settled, ...vault.stages, ...fill.stages],
      escrow: vault.escrow,
      conflict: fill.conflict ?? vault.conflict,
    },
    fill.cancelled,
  ]);
}

function between<From extends EcoFamily, To extends EcoFamily>(
  from: From,
  to: To,
): Route<From, To> {
  const route: AnyRoute = {
    ...anyRoute,
    ends: { from, to },
    diagnosis: diagnosisWith({ hasRemedies: from === 'evm' }),
    waveSize: (config) => waveSize(config, from),
    tooLongForLedger: from === 'tron',
    needsTokenAccount: to === 'solana',

    // Where it is not set up, no payment to an EVM chain waits for Tron's or Solana's history.
    destinations: (config) =>
      allPinned(config, from).length > 0 ? allPinned(config, to).map(({ chain }) => chain) : [],
  };
  // Each member finds its two ends by the snapshots that it is given, so it serves any pair.
  return route as unknown as Route<From, To>;
}

/** It also has all that concerns the rail as a whole. */
const betweenEvmChains: Route<'evm', 'evm'> = {
  ...between('evm', 'evm'),
  suitsSafe: true,

  async contractsOn(chain, config) {
    const pinned = pinnedOn(config, chain);
    if (!pinned) return [];

    const { family, portals, prover, provers } = pinned;
    const { executorOf } = await endOn(family);
    const executors = portals.flatMap((portal) => executorOf?.(portal) ?? []);
    return [...portals, ...executors, prover, ...Object.values(provers)];
  },

  find,
  findIn,
  checks,
  prove: proveDeliveries,
  recheck,
  canAskPolymer: ({ rails }) => rails.eco?.polymer !== undefined,
  requestPolymerProof,
  refund,
  remedies: { ...remedies, cancel },
  depositAt,

  async observe(context, transfers) {
    const observations = zip(transfers, await observe(context, transfers)).map(
      async ([{ plan }, [seen, cancelled]]): Promise<Observation> => {
        const escrow = must(seen.escrow);
        const lapsed =
          context.destination.head.time > escrow.deliverBy && !seen.stages.some(isArrival);

        return lapsed && escrow.balance > 0n && (await cancelProver(context, plan.order))
          ? { ...seen, escrow: { ...escrow, early: cancelled ? 'begun' : 'possible' } }
          : seen;
      },
    );
    return Promise.all(observations);
  },
};

function fromEvmTo<To extends ExpiringFamily>(to: To): Route<'evm', To> {
  return { ...between('evm', to), refund, remedies };
}

function toEvmFrom<From extends ExpiringFamily>(from: From): Route<From, 'evm'> {
  return {
    ...between(from, 'evm'),
    refundFunding: async (chain, transfer, caller) =>
      must((await endOn(from)).refundFunding)(chain, transfer, caller) as ReturnType<
        NonNullable<Route<From, 'evm'>['refundFunding']>
      >,
  };
}

export const ECO_ROUTES = [
  betweenEvmChains,
  fromEvmTo('tron'),
  fromEvmTo('solana'),
  toEvmFrom('tron'),
  toEvmFrom('solana'),
];
