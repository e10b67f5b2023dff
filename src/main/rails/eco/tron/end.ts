import { toFunctionSelector, zeroHash } from 'viem';
import { abiAddressOf, tronAddressOf } from '../../../../shared/families/tron.ts';
import { addressRead } from '../../../chains/evm/call.ts';
import { tokenCall } from '../../../chains/tron/contracts.ts';
import { plainPaymentIn, portalOf, vaultOf } from '../calls.ts';
import { claimantOf, provenDestination } from '../contracts.ts';
import type { End } from '../end.ts';
import { checkedFulfilment } from '../simulation.ts';
import { fund, planFunding, refundFunding } from './fund.ts';
import { observeDestination, proofsSent } from './observe-destination.ts';
import { examineVaults, observeOrigin } from './observe-origin.ts';
import { tryView, view } from './portal.ts';

export const tronEnd: End<'tron'> = {
  async answers(chain, portal, prover) {
    const [claimant, proof] = await Promise.all([
      tryView(chain, claimantOf(abiAddressOf(portal), zeroHash)),
      tryView(chain, provenDestination(abiAddressOf(prover), zeroHash)),
    ]);
    return { portal: claimant !== null, prover: proof !== null };
  },

  async portalServedBy(chain, prover) {
    const portal = await tryView(chain, portalOf(abiAddressOf(prover)));
    return portal && tronAddressOf(portal);
  },

  // Tron's CREATE2 has another prefix than the EVM's, and its CREATE hashes the transaction's id.
  vaultsOf: (chain, portal, intents) =>
    Promise.all(
      intents.map(async (each) =>
        tronAddressOf(await view(chain, vaultOf(abiAddressOf(portal), each))),
      ),
    ),
  planFunding,
  fund,
  observeOrigin,
  examineVaults,
  refundFunding,

  callsFor: async (_chain, _portal, requests) =>
    requests.map(({ to, recipient }) => (amount) => {
      const { contract: target, data } = tokenCall('transfer', to.address, recipient, amount);
      return [{ target, data, value: 0n }];
    }),
  planFulfilment: checkedFulfilment,
  observeDestination,
  proofsSent,

  async paymentIn(chain, route) {
    const payment = plainPaymentIn(route);
    if (payment) return { ...payment, recipient: tronAddressOf(payment.recipient) };

    const executor = addressRead(abiAddressOf(route.portal), toFunctionSelector('executor()'));
    return { recipient: tronAddressOf(await view(await chain(), executor)) };
  },
};
