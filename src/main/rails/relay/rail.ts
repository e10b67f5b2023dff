import { must, own, unique, zip } from '../../../shared/collections.ts';
import type { Config } from '../../../shared/config.ts';
import { FAMILIES } from '../../../shared/families/registry.ts';
import { type Rail, refusalToBridge } from '../kit/rail.ts';
import { examine } from './examine.ts';
import { find, findIn } from './find.ts';
import { observe } from './observe.ts';
import { offer, yieldOf } from './offer.ts';
import { mayRefundOtherToken, mayRefundRecipient, type RelayOrder, type Served } from './order.ts';
import { partOf } from './parts.ts';
import { postSignature, serviceOn } from './service.ts';
import { QUOTES_PER_MINUTE, settingsFor } from './settings.ts';

type Route = Rail<RelayOrder, Served, Served>;

/** Relay: the money goes into a depository under an order's id, and one solver fills or refunds it. */
export const relay: Route = {
  name: 'relay',
  ends: { from: 'evm', to: 'evm' },

  // Two minutes' quotes, which leaves most of an offer's life for signing.
  waveSize: ({ rails }) => 2 * (rails.relay?.quotesPerMinute ?? QUOTES_PER_MINUTE),

  refusal({ from, to }, config, instructions) {
    if (instructions && to.family !== 'evm') return `${FAMILIES[to.family].title} runs no actions`;

    const failedChecks = refusalToBridge(from, to, { carriesEuros: true });
    if (failedChecks) return failedChecks;

    const settings = settingsFor(config, from.chain, to.chain);
    if ('error' in settings) return settings.error;

    return instructions && !settings.value.destination.router
      ? `actions need rails.relay.contracts.${to.chain}.router in config.json`
      : null;
  },

  terms(plan) {
    const { from, to } = plan;
    const { data, seconds, permit } = plan.order;
    const input = data?.inputs[0];
    const ends = input?.refunds.map(
      ({ chainId }) => (chainId === input.payment.chainId ? from : to).chain,
    ) ?? [from.chain, to.chain];

    return {
      seconds,
      refund: {
        by: 'rail',
        chains: unique(ends),
        from: null,
        ...(mayRefundRecipient(plan) && { toRecipientOn: to.chain }),
      },
      unverified: [
        ...(permit?.unverified ?? []),
        ...(mayRefundOtherToken(plan)
          ? [`a refund in another token than ${to.token} on ${to.chain}`]
          : []),
      ],
      gasless: permit !== null,
    };
  },

  offer,
  yieldOf,
  observe,
  find,
  findIn,
  examine,

  async planSimulation({ origin, destination }, transfers) {
    const [from, to] = [await partOf(origin.config.kind), await partOf(destination.config.kind)];
    const [deposits, fills] = await Promise.all([
      from.simulateDeposits(origin, transfers),
      to.simulateFills(destination, transfers),
    ]);
    return zip(deposits, fills).map(([origin, destination]) => ({ origin, destination }));
  },
  fund: async ({ origin }, transfers) => (await partOf(origin.config.kind)).fund(origin, transfers),

  submit: (context, { plan: { order } }, signature) =>
    postSignature(serviceOn(context), order.requestId, must(order.permit), signature),
};

const OTHER_ENDS: Route['ends'][] = [
  { from: 'evm', to: 'tron' },
  { from: 'evm', to: 'solana' },
  { from: 'tron', to: 'evm' },
  { from: 'solana', to: 'evm' },
];

export const relayRoutes: Route[] = [
  { ...relay, contractsOn },
  ...OTHER_ENDS.map((ends) => ({ ...relay, ends })),
];

async function contractsOn(chain: string, { rails, chains }: Config): Promise<string[]> {
  const [contracts, settings] = [own(rails.relay?.contracts ?? {}, chain), own(chains, chain)];
  if (!contracts) return [];

  const { depository, router, approvalProxy } = contracts;
  const vault =
    settings?.kind === 'solana' && FAMILIES.solana.looksLikeAddress(depository)
      ? (await import('./on-solana.ts')).vaultAccounts(depository, settings)
      : [];
  return [depository, router, approvalProxy, ...vault].filter((address) => address !== undefined);
}
