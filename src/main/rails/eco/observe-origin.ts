import { toEventSelector } from 'viem';
import { sum } from '../../../shared/amount.ts';
import { zip } from '../../../shared/collections.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import { type Stage, totalAt } from '../../../shared/transfer-state.ts';
import { balanceOf } from '../../chains/evm/erc20.ts';
import type { Log, TokenTransfer } from '../../chains/evm/logs.ts';
import { tryReadLists } from '../../chains/evm/multicall.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import { stageAt } from '../kit/evidence.ts';
import { type Followed, GapInLogs, type Observation } from '../kit/observation.ts';
import { isSettled, type Proof, proofOf, REFUNDED, rewardStatusOf } from './contracts.ts';
import type { EcoOrder } from './intent.ts';
import type { Vault } from './vault-logs.ts';
import { readVaultLogs, type Timed, type VaultLogs } from './vault-logs.ts';

/**
 * Follows the tokens in and out of each vault. The Portal's own status only says where to look: it says
 * Refunded where nothing came back, and Initial for a vault that a plain transfer has filled.
 */
export async function observeOrigin(
  chain: Snapshot,
  transfers: readonly Followed<EcoOrder>[],
): Promise<Observation[]> {
  const vaults = await readVaults(chain, transfers);
  const logsOf = await readVaultLogs(chain, vaults);

  return vaults.map(({ transfer, balance, proof, isProven }) => {
    const { account, order } = transfer.plan;
    const { prover } = order.reward;
    // The desk checks the prover before it funds an intent, so for our own intents this is a node
    // error.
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
        proven: isProven,
        ...(proof === null && {
          locked: `Its prover, ${prover}, does not answer as one, so this Portal can neither pay a solver nor refund it.`,
        }),
      },
      conflict: astray ? `The refund went to ${astray.to}, and not to the account.` : null,
    };
  });
}

/** `proof` is null if the prover does not respond as a prover. */
async function readVaults(
  chain: Snapshot,
  transfers: readonly Followed<EcoOrder>[],
): Promise<(Vault & { proof: Proof | null })[]> {
  const plans = transfers.map(({ plan }) => plan);
  const [balances, statuses, proofs] = await tryReadLists(
    chain,
    plans.map(({ from, order }) => balanceOf(from.address, order.vault)),
    plans.map(({ order }) => rewardStatusOf(order.portal, order.intentHash)),
    plans.map(({ order }) => proofOf(order.reward.prover, order.intentHash)),
  );

  return zip(zip(transfers, balances), zip(statuses, proofs)).map(
    ([[transfer, balance], [status, proof]]) => {
      const { from, order } = transfer.plan;
      if (balance === null || status === null) {
        const silent = balance === null ? from.address : order.portal;
        throw new UnavailableError(`${silent} on ${chain.name} gave no answer.`);
      }
      // The Portal ignores a proof that names another chain.
      const isProven = proof?.fulfilledOn === order.destination;
      return { transfer, balance, proof, isProven, isSettled: isSettled(status) };
    },
  );
}

function fundingStages(
  chain: string,
  transfer: Followed<EcoOrder>,
  { inflows }: VaultLogs,
): Stage[] {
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
  logs: VaultLogs,
): Stage {
  const settlement = settlementOf(outflow, logs);
  if (!settlement) throw new GapInLogs(chain, 'a withdrawal or refund');

  const { amount, to } = outflow;
  if (!isRefund(settlement)) return stageAt('withdrawn', chain, outflow, amount);
  return { ...stageAt('refunded', chain, outflow, amount), ...(to !== account && { to }) };
}

/**
 * The Portal moves the tokens first, and logs why next. One transaction can both withdraw and
 * refund.
 */
function settlementOf({ tx, index }: TokenTransfer, { settlements }: VaultLogs): Log | undefined {
  return settlements.find((log) => log.tx === tx && log.index > index);
}

const REFUNDED_SELECTOR = toEventSelector(REFUNDED);

function isRefund(settlement: Log | undefined): boolean {
  return settlement?.topics[0] === REFUNDED_SELECTOR;
}
