import { type Hex, slice, toEventSelector } from 'viem';
import { sum } from '../../../shared/amount.ts';
import { lowest, zip } from '../../../shared/collections.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import { type Stage, totalAt } from '../../../shared/standing.ts';
import { wordOf } from '../../chains/evm/call.ts';
import { balanceOf } from '../../chains/evm/erc20.ts';
import {
  type Log,
  readLogs,
  readTokenTransfers,
  type TokenTransfer,
  withTimes,
} from '../../chains/evm/logs.ts';
import { readAll, tryReadAll } from '../../chains/evm/multicall.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import { stageAt } from '../evidence.ts';
import { type Followed, GapInLogs, type Observation } from '../rail.ts';
import { CANCELLED, PROVEN, proofOf, REFUNDED, WITHDRAWN } from './contracts.ts';
import type { EcoOrder } from './intent.ts';

type Timed<L> = L & { time: number };

/** One intent's logs since its cursor. */
type Logs = {
  inflows: Timed<TokenTransfer>[];
  outflows: Timed<TokenTransfer>[];
  proofs: Timed<Log>[];
  /** The Portal's `IntentWithdrawn` and `IntentRefunded`. */
  settlements: Log[];
};

/**
 * Follows the tokens in and out of each vault. The Portal's own status is never read: it says
 * Refunded where nothing came back, and Initial for a vault that a plain transfer has filled.
 */
export async function observeOrigin(
  chain: Snapshot,
  transfers: readonly Followed<EcoOrder>[],
): Promise<Observation[]> {
  const plans = transfers.map(({ plan }) => plan);
  const [balances, proofs, logsOf] = await Promise.all([
    readAll(
      chain,
      plans.map(({ from, order }) => balanceOf(from.address, order.vault)),
    ),
    tryReadAll(
      chain,
      plans.map(({ order }) => proofOf(order.reward.prover, order.intentHash)),
    ),
    readVaultLogs(chain, transfers),
  ]);

  return zip(transfers, zip(balances, proofs)).map(([transfer, [balance, proof]]) => {
    const { account, order } = transfer.plan;
    const { prover } = order.reward;
    // The desk funds no intent before its prover has answered, so then this is the node's fault.
    if (proof === null && !transfer.plan.found)
      throw new UnavailableError(`${prover} on ${chain.name} gave no answer.`);

    const logs = logsOf(transfer);
    const stages = [
      ...fundingStages(chain.name, transfer, logs),
      ...logs.proofs.slice(-1).map((log) => stageAt('proven', chain.name, log)),
      ...logs.outflows.map((outflow) => outflowStage(chain.name, account, outflow, logs)),
    ];

    const all = [...transfer.settled, ...stages];
    if (balance + totalAt(all, 'withdrawn') + totalAt(all, 'refunded') < totalAt(all, 'funded')) {
      throw new GapInLogs(chain.name, `a payment out of the vault ${order.vault}`);
    }

    const astray = logs.outflows.find(
      (outflow) =>
        ![account, ...transfer.redirects].includes(outflow.to) &&
        isRefund(settlementOf(outflow, logs)),
    );
    return {
      stages,
      escrow: {
        balance,
        deliverBy: Number(order.route.deadline),
        // A proven cancellation opens the vault at once.
        reclaimFrom: Number(
          proof?.cancelledOn === order.destination ? order.route.deadline : order.reward.deadline,
        ),
        // The Portal ignores a proof that names another chain.
        proven: proof?.fulfilledOn === order.destination,
        ...(proof === null && {
          locked: `Its prover, ${prover}, does not answer as one, so this Portal can neither pay a solver nor refund it.`,
        }),
      },
      conflict: astray ? `The refund went to ${astray.to}, and not to the account.` : null,
    };
  });
}

function fundingStages(chain: string, transfer: Followed<EcoOrder>, { inflows }: Logs): Stage[] {
  const { plan, funding, settled } = transfer;
  const place = { ...funding, tx: funding.hash };

  // Somebody else's intent may have been funded in parts, later, or never.
  if (plan.found) {
    const parts = inflows
      .filter(({ amount }) => amount > 0n)
      .map((inflow) => stageAt('funded', chain, inflow, inflow.amount));
    return settled.some(({ name }) => name === 'published')
      ? parts
      : [stageAt('published', chain, place), ...parts];
  }
  if (settled.some(({ name }) => name === 'funded')) return [];

  // The Portal takes only what a vault lacks, so this can be less than the plan's spend.
  const ours = inflows.filter(({ tx }) => tx === funding.hash);
  if (funding.result !== 'succeeded' && ours.length === 0) return [];
  if (inflows.length === 0) throw new GapInLogs(chain, 'a funding');

  const amount = sum(ours.map((inflow) => inflow.amount));
  return [stageAt('published', chain, place), stageAt('funded', chain, place, amount)];
}

function outflowStage(
  chain: string,
  account: string,
  outflow: Timed<TokenTransfer>,
  logs: Logs,
): Stage {
  const settlement = settlementOf(outflow, logs);
  if (!settlement) throw new GapInLogs(chain, 'a withdrawal or refund');

  const { amount, to } = outflow;
  if (!isRefund(settlement)) return stageAt('withdrawn', chain, outflow, amount);
  return { ...stageAt('refunded', chain, outflow, amount), ...(to !== account && { to }) };
}

/** The Portal moves the tokens first and says why next. One transaction can do both things. */
function settlementOf({ tx, index }: TokenTransfer, { settlements }: Logs): Log | undefined {
  return settlements.find((log) => log.tx === tx && log.index > index);
}

const REFUNDED_SELECTOR = toEventSelector(REFUNDED);

function isRefund(settlement: Log | undefined): boolean {
  return settlement?.topics[0] === REFUNDED_SELECTOR;
}

async function readVaultLogs(
  chain: Snapshot,
  transfers: readonly Followed<EcoOrder>[],
): Promise<(transfer: Followed<EcoOrder>) => Logs> {
  const orders = transfers.map(({ plan }) => plan.order);
  const after = lowest(transfers.map(({ cursor }) => cursor.origin));
  const vaults = {
    tokens: transfers.map(({ plan }) => plan.from.address),
    holders: orders.map(({ vault }) => vault),
    after,
  };

  const [inflows, outflows, proofs] = await Promise.all([
    readTokenTransfers(chain, { ...vaults, side: 'to' }).then((logs) => withTimes(chain, logs)),
    readTokenTransfers(chain, { ...vaults, side: 'from' }).then((logs) => withTimes(chain, logs)),
    readLogs(chain, {
      addresses: orders.map(({ reward }) => reward.prover),
      events: [PROVEN],
      topic: { position: 1, values: orders.map(({ intentHash }) => intentHash) },
      after,
    }).then((logs) => withTimes(chain, logs)),
  ]);

  // These do not index the intent's hash, so they are read only from where tokens have left.
  const settlements = await readLogs(chain, {
    addresses: orders.map(({ portal }) => portal),
    events: [WITHDRAWN, REFUNDED],
    after: lowest(outflows.map(({ block }) => block)) - 1,
  });

  const into = Map.groupBy(inflows, (log) => `${log.address} ${log.to}`);
  const outOf = Map.groupBy(outflows, (log) => `${log.address} ${log.from}`);
  const proofsOf = Map.groupBy(proofs, (log) => log.topics[1]);
  const settlementsOf = Map.groupBy(settlements, (log): Hex => slice(log.data, 0, 32));

  return ({ plan: { from, order }, cursor }) => {
    const fresh = <L extends Log>(logs: L[] = []): L[] =>
      logs.filter(({ block }) => block > cursor.origin);
    const vault = `${from.address} ${order.vault}`;

    return {
      inflows: fresh(into.get(vault)),
      // Anyone can make a token log a transfer of nothing from any address.
      outflows: fresh(outOf.get(vault)).filter(({ amount }) => amount > 0n),
      proofs: fresh(proofsOf.get(order.intentHash)).filter(
        ({ data, topics }) =>
          wordOf(data, 0) === order.destination && BigInt(topics[2] ?? 0) !== CANCELLED,
      ),
      settlements: fresh(settlementsOf.get(order.intentHash)),
    };
  };
}
