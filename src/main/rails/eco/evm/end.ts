import { zeroHash } from 'viem';
import { programsIn, scriptOf } from '../../../chains/evm/actions/rebuild.ts';
import { fundAndRun } from '../../../chains/evm/actions/runner.ts';
import { transfer } from '../../../chains/evm/erc20.ts';
import { tryReadAll } from '../../../chains/evm/multicall.ts';
import type { Snapshot } from '../../../chains/evm/snapshot.ts';
import { plainPaymentIn, portalOf } from '../calls.ts';
import { claimantOf, executorOf, provenDestination } from '../contracts.ts';
import type { End, Payment } from '../end.ts';
import type { Route } from '../terms.ts';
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

  paymentIn: async (chain, route) =>
    plainPaymentIn(route) ??
    (await actionsIn(chain, route)) ?? { recipient: executorOf(route.portal) },
};

/** Null unless the route's calls are exactly those that fund a script and run it. */
async function actionsIn(
  chain: () => Promise<Snapshot>,
  { calls, tokens }: Route,
): Promise<Payment | null> {
  const [program] = programsIn(calls[1]?.data ?? '0x');
  if (!program || program.token !== tokens[0]?.token) return null;

  const script = await scriptOf(await chain(), program);
  const expected = fundAndRun(script).map(({ to, data }) => `${to} ${data}`);
  const isExact = calls.map(({ target, data }) => `${target} ${data}`).join() === expected.join();
  return isExact ? { recipient: script.recipient, amount: script.amount, script } : null;
}
