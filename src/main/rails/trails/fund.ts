import { z } from 'zod';
import { UnavailableError } from '../../../shared/errors.ts';
import { orRefuse } from '../../../shared/parsed.ts';
import { gasToRun, payeeWatches } from '../../chains/evm/actions/runner.ts';
import type { Spending } from '../../chains/evm/call.ts';
import { transfer } from '../../chains/evm/erc20.ts';
import { type SimulationCall, spendingCall } from '../../chains/evm/simulate.ts';
import type { Carried, Estimated, RailContext, SimulationPlan } from '../kit/rail.ts';
import { type Filling, planSimulations } from '../kit/simulation.ts';
import type { TrailsOrder } from './order.ts';
import { toTrailsCall } from './payload.ts';
import { askEach, call, statusSchema, WAITING } from './service.ts';

const TRANSFER_GAS = 90_000n;

export function planSimulation(
  context: RailContext,
  transfers: readonly Carried<TrailsOrder>[],
): Promise<SimulationPlan[]> {
  return planSimulations(context, transfers, leaving, filling);
}

function leaving({ id, plan }: Carried<TrailsOrder>): SimulationCall {
  const held = {
    holder: plan.order.origin.address,
    token: plan.from.address,
    expected: plan.spend,
  };
  return spendingCall(plan.account, deposit({ id, plan, gas: TRANSFER_GAS }), [held]);
}

function filling({ plan }: Carried<TrailsOrder>): Filling {
  const { order, to, recipient, amount, script } = plan;
  if (!script) {
    const watch = [{ holder: recipient, token: to.address, expected: amount }];
    return { setup: [], call: transfer(to.address, recipient, amount), gas: TRANSFER_GAS, watch };
  }

  const { utils } = order.destination.contracts;
  return {
    setup: [transfer(to.address, utils, amount)],
    call: { to: utils, data: orRefuse(toTrailsCall(script)) },
    gas: gasToRun(script),
    watch: payeeWatches(script),
  };
}

/** A transaction for each, since Trails is told of a deposit by its hash. */
export async function fund(
  _context: RailContext,
  transfers: readonly Estimated<TrailsOrder>[],
): Promise<Spending[]> {
  return transfers.map(deposit);
}

/** Built here, and not taken from the quote's calldata. */
function deposit({ id, plan, gas }: Estimated<TrailsOrder>): Spending {
  const { from, order, spend, sendBy } = plan;

  return {
    ...transfer(from.address, order.origin.address, spend),
    token: from.address,
    amount: spend,
    spender: null,
    transfers: [id],
    gas,
    sendBy,
  };
}

const committedSchema = z.object({ intentId: z.string() });
const storedSchema = z.object({ intent: z.object({ status: statusSchema }) });

/** Trails recovers only an intent that it knows, so nothing is signed for any other. */
export async function commit(
  context: RailContext,
  transfers: readonly Carried<TrailsOrder>[],
): Promise<void> {
  await askEach(transfers, async ({ plan: { order } }) => {
    const { intentId } = order;
    const intent: unknown = JSON.parse(order.intent);

    const answer = await call(context, 'CommitIntent', { intent }, committedSchema);
    if ('value' in answer && answer.value.intentId === intentId) return;

    // An interrupted run may have committed it already. Trails has also deprecated this call: a
    // quote that it has kept can be executed as it is.
    const stored = await call(context, 'GetIntent', { intentId }, storedSchema);
    if ('value' in stored && WAITING.includes(stored.value.intent.status)) return;

    const why = 'error' in answer ? answer.error : 'it named another';
    throw new UnavailableError(`Trails did not commit the intent ${intentId}: ${why}.`);
  });
}
