import type { Hex } from 'viem';
import { type EvmRequest, nativeFeeOf } from '../../../shared/transfer.ts';
import type { Spending } from '../../chains/evm/call.ts';
import { withTags } from '../../chains/evm/row-tags.ts';
import { type SimulationCall, spendingCall } from '../../chains/evm/simulate.ts';
import type { Carried, Estimated, RailContext, SimulationPlan } from '../kit/rail.ts';
import { SOLVER } from '../kit/simulation.ts';
import { callOf, wordOfAddress } from './contracts.ts';
import { type OftOrder, packetOf, type Station } from './packet.ts';

type SendParam = { dstEid: number; amountLD: bigint; minAmountLD: bigint } & Record<
  'to' | 'extraOptions' | 'composeMsg' | 'oftCmd',
  Hex
>;

/** A real send also pays each verifier and the executor. */
const SEND_GAS = 600_000n;

export const RECEIVE_GAS = 250_000n;

export async function planSimulation(
  _context: RailContext,
  transfers: readonly Carried<OftOrder>[],
): Promise<SimulationPlan[]> {
  return transfers.map((transfer) => ({
    origin: spendingCall(transfer.plan.account, sending({ ...transfer, gas: SEND_GAS })),
    destination: arriving(transfer),
  }));
}

/** An OFT has no call for several sends, so each is a transaction. They share one approval. */
export async function fund(
  _context: RailContext,
  transfers: readonly Estimated<OftOrder>[],
): Promise<Spending[]> {
  return transfers.map(sending);
}

/** It accepts no less than is owed. With no options, the executor gets the gas that the OFT enforces. */
export function sendParamOf({ recipient, amount }: EvmRequest, { eid }: Station): SendParam {
  return {
    ...{ dstEid: eid, to: wordOfAddress(recipient), amountLD: amount, minAmountLD: amount },
    ...{ extraOptions: '0x', composeMsg: '0x', oftCmd: '0x' },
  };
}

function sending({ id, plan, gas }: Estimated<OftOrder>): Spending {
  const { account, from, spend, sendBy, order } = plan;
  // The OFT demands that the value equals the fee that the call names.
  const value = nativeFeeOf(plan);
  const { to, data } = callOf(order.origin.oft, {
    functionName: 'send',
    args: [sendParamOf(plan, order.destination), { nativeFee: value, lzTokenFee: 0n }, account],
  });

  return {
    ...{ to, data: withTags(data, [plan]), value, spender: order.needsApproval ? to : null },
    ...{ token: from.address, amount: spend, transfers: [id], gas, sendBy },
  };
}

/** The send does not notice a recipient that the token refuses, or an empty pool. This does. */
function arriving({ plan }: Carried<OftOrder>): SimulationCall {
  const { to, recipient, amount, order } = plan;
  const packet = packetOf(plan, 1n);

  return {
    from: order.destination.endpoint,
    storage: [],
    setup: [],
    call: callOf(order.destination.oft, {
      functionName: 'lzReceive',
      args: [packet, packet.guid, packet.message, SOLVER, '0x'],
    }),
    gas: RECEIVE_GAS,
    watch: [{ holder: recipient, token: to.address, expected: amount }],
  };
}
