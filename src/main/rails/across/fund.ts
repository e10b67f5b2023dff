import { concat, encodeFunctionData, keccak256, size, stringToHex, zeroHash } from 'viem';
import { sum } from '../../../shared/amount.ts';
import { type Group, grouped, lowest } from '../../../shared/collections.ts';
import { gasToRun, payeeWatches } from '../../chains/evm/actions/runner.ts';
import type { Spending } from '../../chains/evm/call.ts';
import { fitting, roomOn } from '../../chains/evm/publisher.ts';
import { TAG_BYTES, withTags } from '../../chains/evm/row-tags.ts';
import { approvalFromZero, type SimulationCall, spendingCall } from '../../chains/evm/simulate.ts';
import { BASE_TRANSACTION_GAS } from '../../chains/evm/simulator.ts';
import type { Carried, Estimated, RailContext, SimulationPlan } from '../kit/rail.ts';
import { type Filling, planSimulations, SOLVER } from '../kit/simulation.ts';
import { POOL_ABI } from './contracts.ts';
import { type AcrossOrder, encodeDeposit, markOf, relayOf, wordOfAddress } from './deposit.ts';

const DEPOSIT_GAS = 130_000n;
const FILL_GAS = 250_000n;

/** The most that a byte of a message costs, in calldata and in the log. */
const GAS_PER_BYTE = 48n;

/** Around each call in a multicall: its offset, its length and its padding. */
const BYTES_AROUND_CALL = 96;

export function planSimulation(
  context: RailContext,
  transfers: readonly Carried<AcrossOrder>[],
): Promise<SimulationPlan[]> {
  return planSimulations(context, transfers, leaving, filling);
}

function leaving(transfer: Carried<AcrossOrder>): SimulationCall {
  const { account, from, spend, order } = transfer.plan;
  const gas = DEPOSIT_GAS + GAS_PER_BYTE * BigInt(size(order.deposit.message));
  const pool = { holder: order.pool, token: from.address, expected: spend };

  return spendingCall(account, depositing([{ ...transfer, gas }]), [pool]);
}

/** Simulates a fill after any exclusivity period, under an id that no real deposit will get. */
function filling({ id, plan }: Carried<AcrossOrder>): Filling {
  const { order, from, to, recipient, script } = plan;
  const open = { ...order.deposit, exclusiveRelayer: zeroHash, exclusivityParameter: 0 };
  const relay = relayOf(open, from.chainId, BigInt(keccak256(stringToHex(id))), 0);
  const args = [relay, relay.originChainId, wordOfAddress(SOLVER)] as const;

  return {
    setup: approvalFromZero(to.address, order.destinationPool, relay.outputAmount),
    call: {
      to: order.destinationPool,
      data: encodeFunctionData({ abi: POOL_ABI, functionName: 'fillRelay', args }),
    },
    gas: FILL_GAS + (script ? gasToRun(script) : 0n),
    watch: script
      ? payeeWatches(script)
      : [{ holder: recipient, token: to.address, expected: order.payout }],
  };
}

export async function fund(
  { origin }: RailContext,
  transfers: readonly Estimated<AcrossOrder>[],
): Promise<Spending[]> {
  const room = roomOn(origin);

  // A deposit is found by its transaction and its terms, so equal ones go in different transactions.
  const repeats = new Map<string, number>();
  const bundles = grouped(transfers, ({ plan: { from, order } }) => {
    const mark = markOf(order.deposit);
    const before = repeats.get(mark) ?? 0;
    repeats.set(mark, before + 1);
    return [from.address, order.pool, before].join();
  });

  const bytesOf = ({ plan }: Carried<AcrossOrder>): number =>
    size(encodeDeposit(plan.order.deposit)) + BYTES_AROUND_CALL + TAG_BYTES;

  return bundles.flatMap((alike) => {
    const sized = alike.map((transfer) => ({ ...transfer, bytes: bytesOf(transfer) }));
    return fitting(room, sized, ({ bytes }) => bytes).map(depositing);
  });
}

function depositing(run: Group<Estimated<AcrossOrder>>): Spending {
  const { from, order } = run[0].plan;
  const args = [run.map(({ plan }) => encodeDeposit(plan.order.deposit))] as const;
  const call =
    run.length === 1
      ? encodeDeposit(order.deposit)
      : encodeFunctionData({ abi: POOL_ABI, functionName: 'multicall', args });

  return {
    to: order.pool,
    // Across's indexer reads its own tags from the end, so they stay last.
    data: concat([
      withTags(
        call,
        run.map(({ plan }) => plan),
      ),
      order.suffix,
    ]),
    token: from.address,
    amount: sum(run.map(({ plan }) => plan.spend)),
    spender: order.pool,
    transfers: run.map(({ id }) => id),
    gas: BASE_TRANSACTION_GAS + sum(run.map(({ gas }) => gas - BASE_TRANSACTION_GAS)),
    sendBy: lowest(run.map(({ plan }) => plan.sendBy)),
  };
}
