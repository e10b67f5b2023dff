import { zeroHash } from 'viem';
import { fundAndRun } from '../../../chains/evm/actions/runner.ts';
import { transfer } from '../../../chains/evm/erc20.ts';
import { tryReadAll } from '../../../chains/evm/multicall.ts';
import { plainPaymentIn, portalOf } from '../calls.ts';
import { claimantOf, executorOf, provenDestination } from '../contracts.ts';
import type { End } from '../end.ts';
import { examineVaults, proofsSent } from './examine.ts';
import { fund, planFulfilment, planFunding } from './fund.ts';
import { observeDestination } from './observe-destination.ts';
import { observeOrigin } from './observe-origin.ts';
import { vaultsOf } from './vault.ts';

export const evmEnd: End<'evm'> = {
  async answers(chain, portal, prover) {
    const [claimant, proof] = await tryReadAll(chain, [
      claimantOf(portal, zeroHash),
      provenDestination(prover, zeroHash),
    ]);
    return { portal: claimant !== null, prover: proof !== null };
  },
  portalServedBy: async (chain, prover) => (await tryReadAll(chain, [portalOf(prover)]))[0] ?? null,

  vaultsOf,
  planFunding,
  fund,
  observeOrigin,
  examineVaults,

  callsFor: async (_chain, _portal, requests) =>
    requests.map(({ to, recipient, script }) => (amount) => {
      const calls = script ? fundAndRun(script) : [transfer(to.address, recipient, amount)];
      return calls.map(({ to: target, data }) => ({ target, data, value: 0n }));
    }),
  planFulfilment,
  observeDestination,
  proofsSent,
  executorOf,

  paymentIn: async (_chain, route) =>
    plainPaymentIn(route) ?? { recipient: executorOf(route.portal) },
};
