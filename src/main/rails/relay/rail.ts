import { must, own, unique } from '../../../shared/collections.ts';
import { type Rail, refusalToBridge } from '../kit/rail.ts';
import { examine } from './examine.ts';
import { find } from './find.ts';
import { fund, planSimulation } from './fund.ts';
import { observe } from './observe.ts';
import { offer, yieldOf } from './offer.ts';
import { mayRefundOtherToken, mayRefundRecipient, type RelayOrder } from './order.ts';
import { postSignature, serviceOn } from './service.ts';
import { QUOTES_PER_MINUTE, settingsFor } from './settings.ts';

/** Relay: the money goes into a depository under an order's id, and one solver fills or refunds it. */
export const relay: Rail<RelayOrder> = {
  name: 'relay',
  ends: { from: 'evm', to: 'evm' },

  // Two minutes' quotes, which leaves most of an offer's life for signing.
  waveSize: ({ rails }) => 2 * (rails.relay?.quotesPerMinute ?? QUOTES_PER_MINUTE),

  contractsOn(chain, { rails }) {
    const contracts = own(rails.relay?.contracts ?? {}, chain);
    const all = [contracts?.depository, contracts?.router, contracts?.approvalProxy];
    return all.filter((address) => address !== undefined);
  },

  refusal({ from, to }, config, instructions) {
    const failedChecks = refusalToBridge(from, to);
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
  planSimulation,
  fund,
  observe,
  find,
  examine,

  submit: (context, { plan: { order } }, signature) =>
    postSignature(serviceOn(context), order.requestId, must(order.permit), signature),
};
