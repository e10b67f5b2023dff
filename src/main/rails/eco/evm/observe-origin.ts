import { toEventSelector } from 'viem';
import { zip } from '../../../../shared/collections.ts';
import { UnavailableError } from '../../../../shared/errors.ts';
import { balanceOf } from '../../../chains/evm/erc20.ts';
import { tryReadLists } from '../../../chains/evm/multicall.ts';
import type { Snapshot } from '../../../chains/evm/snapshot.ts';
import { GapInLogs, type Observation } from '../../kit/observation.ts';
import { isSettled, type Proof, proofOf, REFUNDED, rewardStatusOf } from '../contracts.ts';
import type { FollowedFrom } from '../end.ts';
import { observeVault } from '../escrow.ts';
import { readVaultLogs, type Vault } from './vault-logs.ts';

const REFUNDED_SELECTOR = toEventSelector(REFUNDED);

export async function observeOrigin(
  chain: Snapshot,
  transfers: readonly FollowedFrom<'evm'>[],
): Promise<Observation[]> {
  const vaults = await readVaults(chain, transfers);
  const logsOf = await readVaultLogs(chain, vaults);

  return vaults.map(({ transfer, balance, proof }) => {
    const { inflows, proofs, settlements, ...logs } = logsOf(transfer);

    // The Portal moves the tokens first, and logs why next. One transaction can both withdraw and refund.
    const outflows = logs.outflows.map((outflow) => {
      const reason = settlements.find(
        ({ tx, index }) => tx === outflow.tx && index > outflow.index,
      );
      if (!reason) throw new GapInLogs(chain.name, 'a withdrawal or refund');
      return { ...outflow, isRefund: reason.topics[0] === REFUNDED_SELECTOR };
    });
    const provenIn = proofs.at(-1);
    return observeVault(chain, transfer, { balance, proof, provenIn, inflows, outflows });
  });
}

/** `proof` is null if the prover does not respond as a prover. */
async function readVaults(
  chain: Snapshot,
  transfers: readonly FollowedFrom<'evm'>[],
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
      const isProven = proof?.fulfilledOn === order.destination;
      return { transfer, balance, proof, isProven, isSettled: isSettled(status) };
    },
  );
}
