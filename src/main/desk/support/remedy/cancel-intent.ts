// Cancelling an expired intent on its destination, so that its escrow opens before its deadline.
import type { Address } from 'viem';
import { formatMoney, sum } from '../../../../shared/amount.ts';
import { type Group, must, zip } from '../../../../shared/collections.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { GAS_TOKEN_DECIMALS } from '../../../../shared/families/evm.ts';
import type { Parsed } from '../../../../shared/parsed.ts';
import type { EvmPlan } from '../../../../shared/transfer.ts';
import { gasLimitFor, type Unsigned } from '../../../chains/evm/outbox/sign.ts';
import { runSimulation } from '../../../chains/evm/simulate.ts';
import { readGasBalance, type Snapshot } from '../../../chains/evm/snapshot.ts';
import type { Transfer } from '../../../journal/model/records.ts';
import type { Desk } from '../../model/desk.ts';
import { openRail } from '../../model/rail-context.ts';
import { callerFor } from '../refund/caller.ts';
import type { Situation } from './escrow.ts';
import type { Proposal } from './proposal.ts';
import { orRefuse, prepareTransactions } from './transactions.ts';

/** The account cannot pay for a cancellation on the destination. */
export class GasShortfall extends RefusedError {}

export type Cancellation = { unsigned: Unsigned; summary: string; simulated: boolean };

export async function cancelIntent({ desk, transfer, request }: Situation): Promise<Proposal> {
  const caller = orRefuse(callerFor(desk.config, transfer.plan.account, request.account));
  const { chain, cancellations } = await simulateCancellations(desk, caller, [transfer]);
  const { unsigned, summary, simulated } = orRefuse(must(cancellations[0]));

  return {
    ...(await prepareTransactions(desk, chain, caller, [unsigned])),
    summary,
    simulated,
    warnings: [],
  };
}

/** The transfers must share one route. `chain` is their destination. */
export async function simulateCancellations(
  desk: Desk,
  caller: Address,
  transfers: Group<Transfer>,
): Promise<{ chain: Snapshot; cancellations: Parsed<Cancellation>[] }> {
  const { rail, context } = await openRail(desk, desk.chains.views(), transfers);
  const chain = context.destination as Snapshot;
  const plans = transfers.map(({ plan }) => plan as EvmPlan);

  const calls = await must(rail.remedies?.cancel)(context, plans);
  const coin = (amount: bigint): string =>
    formatMoney({ token: chain.config.gasToken, decimals: GAS_TOKEN_DECIMALS, amount });

  // A simulation that cannot pay its value fails without a reason.
  const fees = sum(calls.map((call) => call?.value ?? 0n));
  const balance = await readGasBalance(chain, caller);
  if (balance < fees) {
    throw new GasShortfall(
      `An early refund needs gas and ${coin(fees)} on ${chain.name}, for the bridge. ${caller} has ${coin(balance)} there.`,
    );
  }

  const simulationCalls = calls.flatMap((call) =>
    call ? { from: caller, storage: [], setup: [], call, gas: call.gas, watch: [] } : [],
  );
  const outcomes = new Map(
    zip(simulationCalls, await runSimulation(chain, simulationCalls, rail.reverts)).map(
      ([{ call }, seen]) => [call, seen],
    ),
  );

  const cancellations = zip(transfers, calls).map(([{ plan, standing }, call]) => {
    if (!call) return { error: 'Its contracts do not allow an early refund.' };

    const result = must(outcomes.get(call));
    if (result.state === 'reverted') return { error: `It would fail: ${result.reason}.` };

    const simulated = result.state === 'passed';
    const gas = gasLimitFor(chain, simulated ? result.gas : call.gas);
    const held = formatMoney({ ...plan.from, amount: standing.books.held });
    const fee = coin(call.value ?? 0n);
    const summary =
      `The intent is cancelled on ${chain.name}, and a bridge is paid at most ${fee} to prove that to ` +
      `${plan.from.chain}. Once the proof is there, ${held} can be refunded.`;

    const unsigned: Unsigned = { ...call, gas, purpose: 'remedy', sendBy: null, transfers: [] };
    return { value: { unsigned, summary, simulated } };
  });
  return { chain, cancellations };
}
