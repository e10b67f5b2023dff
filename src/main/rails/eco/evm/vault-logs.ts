// The logs of each intent on its origin. They are read only where the state says that there are some.
import { type Hex, slice } from 'viem';
import { sum } from '../../../../shared/amount.ts';
import { lowest } from '../../../../shared/collections.ts';
import { totalAt } from '../../../../shared/transfer-state.ts';
import { whether, wordOf } from '../../../chains/evm/call.ts';
import { byView, findLogs } from '../../../chains/evm/find-logs.ts';
import {
  type Log,
  readLogs,
  readTokenTransfers,
  type TokenQuery,
  type TokenTransfer,
  toTokenTransfer,
  transfersOf,
  withTimes,
} from '../../../chains/evm/logs.ts';
import type { Snapshot } from '../../../chains/evm/snapshot.ts';
import { expecting } from '../../kit/evidence.ts';
import {
  CANCELLED,
  isSettled,
  PROVEN,
  provenDestination,
  REFUNDED,
  rewardStatusOf,
  WITHDRAWN,
} from '../contracts.ts';
import type { FollowedFrom } from '../end.ts';
import { isOutflow, isProof } from '../escrow.ts';

type Transfer = FollowedFrom<'evm'>;

type Timed<L> = L & { time: number };

/** `isSettled`: the Portal says Withdrawn or Refunded, without which no reward leaves a vault. */
export type Vault = { transfer: Transfer; balance: bigint; isProven: boolean; isSettled: boolean };

type Moves = { inflows: Timed<TokenTransfer>[]; outflows: Timed<TokenTransfer>[] };

/** One intent's logs since its cursor. */
type VaultLogs = Moves & {
  proofs: Timed<Log>[];
  /** The Portal's `IntentWithdrawn` and `IntentRefunded`. */
  settlements: Log[];
};

export async function readVaultLogs(
  chain: Snapshot,
  vaults: readonly Vault[],
): Promise<(transfer: Transfer) => VaultLogs> {
  const [usual, proofs] = await Promise.all([
    findUsualMoves(chain, vaults),
    findProofs(chain, vaults),
  ]);

  const unusual = vaults.filter((vault) => !explains(vault, usual(vault.transfer)));
  const scanned = new Set(unusual.map(({ transfer }) => transfer));
  const all = await scanMoves(chain, [...scanned]);
  const movesOf = (transfer: Transfer): Moves => (scanned.has(transfer) ? all : usual)(transfer);

  // These do not index the intent's hash, so they are read only where tokens have left.
  const settlements = await readLogs(chain, {
    addresses: vaults.map(({ transfer }) => transfer.plan.order.portal),
    events: [WITHDRAWN, REFUNDED],
    blocks: vaults.flatMap(({ transfer }) => movesOf(transfer).outflows.map(({ block }) => block)),
  });
  const settlementsOf = Map.groupBy(settlements, (log): Hex => slice(log.data, 0, 32));
  const proofsOf = Map.groupBy(proofs, keyOfProof);

  return (transfer) => {
    const { intentHash, destination } = transfer.plan.order;
    return {
      ...movesOf(transfer),
      proofs: fresh(transfer, proofsOf.get(`${intentHash} ${destination}`)),
      settlements: fresh(transfer, settlementsOf.get(intentHash)),
    };
  };
}

/** What nearly every vault sees: the funding, and one payment out. */
async function findUsualMoves(
  chain: Snapshot,
  vaults: readonly Vault[],
): Promise<(transfer: Transfer) => Moves> {
  const funding = vaults.flatMap(({ transfer }) =>
    transfer.funding.block > transfer.cursor.origin ? transfer : [],
  );
  const emptied = vaults.flatMap((vault) =>
    vault.isSettled && !vault.transfer.settled.some(isOutflow) ? vault.transfer : [],
  );

  const [inflows, outflows] = await Promise.all([
    readTokenTransfers(chain, {
      ...vaultsOf(funding, 'to'),
      blocks: funding.map((each) => each.funding.block),
    }),
    findLogs(chain, {
      ...transfersOf(vaultsOf(emptied, 'from')),
      expected: emptied.map((each) => expecting(each, 'origin', keyOfVault(each), isOutflow)),
      keyOf: (log) =>
        toTokenTransfer(log).map(({ address, from, amount }) =>
          amount > 0n ? `${address} ${from}` : undefined,
        )[0],
      happened: byView(({ transfer: { plan } }) =>
        whether(rewardStatusOf(plan.order.portal, plan.order.intentHash), isSettled),
      ),
    }),
  ]);
  return byVault(chain, inflows, outflows.flatMap(toTokenTransfer));
}

async function scanMoves(
  chain: Snapshot,
  transfers: readonly Transfer[],
): Promise<(transfer: Transfer) => Moves> {
  const after = lowest(transfers.map(({ cursor }) => cursor.origin));
  const [inflows, outflows] = await Promise.all([
    readTokenTransfers(chain, { ...vaultsOf(transfers, 'to'), after }),
    readTokenTransfers(chain, { ...vaultsOf(transfers, 'from'), after }),
  ]);
  return byVault(chain, inflows, outflows);
}

/**
 * Whether these token transfers explain the vault's state. If not, every block since the cursor is
 * read.
 */
function explains({ transfer, balance }: Vault, { inflows, outflows }: Moves): boolean {
  const { plan, funding, settled, lastSeen } = transfer;
  // The Portal's status does not change again when a surplus is refunded.
  if (settled.some(isOutflow) || lastSeen.filter(isOutflow).length > 1) return false;

  // Only for a found intent do payments in other transactions count as funding.
  const paid = plan.found ? inflows : inflows.filter(({ tx }) => tx === funding.hash);
  const funded = totalAt(settled, 'funded') + sum(paid.map(({ amount }) => amount));
  const accounted = balance + sum(outflows.map(({ amount }) => amount));

  if (plan.found) return accounted === funded;
  const isSeen = settled.some(({ name }) => name === 'funded') || inflows.length > 0;
  return accounted >= funded && (isSeen || funding.result !== 'succeeded');
}

async function findProofs(chain: Snapshot, vaults: readonly Vault[]): Promise<Timed<Log>[]> {
  const proven = vaults.flatMap(({ transfer, isProven }) =>
    isProven && !transfer.settled.some(isProof) ? transfer : [],
  );
  const orders = proven.map(({ plan }) => plan.order);

  const logs = await findLogs(chain, {
    addresses: orders.map(({ reward }) => reward.prover),
    events: [PROVEN],
    topic: { position: 1, values: orders.map(({ intentHash }) => intentHash) },
    expected: proven.map((each) => {
      const { intentHash, destination } = each.plan.order;
      return expecting(each, 'origin', `${intentHash} ${destination}`, isProof);
    }),
    keyOf: keyOfProof,
    happened: byView(({ transfer: { plan } }) => {
      const { reward, intentHash, destination } = plan.order;
      return whether(provenDestination(reward.prover, intentHash), (to) => to === destination);
    }),
  });
  return withTimes(chain, logs);
}

/** A proof of cancellation is not one of delivery. */
function keyOfProof({ topics, data }: Log): string | undefined {
  return BigInt(topics[2] ?? 0) === CANCELLED ? undefined : `${topics[1]} ${wordOf(data, 0)}`;
}

async function byVault(
  chain: Snapshot,
  inflows: readonly TokenTransfer[],
  outflows: readonly TokenTransfer[],
): Promise<(transfer: Transfer) => Moves> {
  // Anyone can make a token log a transfer of nothing from any address.
  const real = outflows.filter(({ amount }) => amount > 0n);
  const into = Map.groupBy(await withTimes(chain, inflows), (log) => `${log.address} ${log.to}`);
  const outOf = Map.groupBy(await withTimes(chain, real), (log) => `${log.address} ${log.from}`);

  return (transfer) => ({
    inflows: fresh(transfer, into.get(keyOfVault(transfer))),
    outflows: fresh(transfer, outOf.get(keyOfVault(transfer))),
  });
}

function vaultsOf(transfers: readonly Transfer[], side: TokenQuery['side']): TokenQuery {
  return {
    tokens: transfers.map(({ plan }) => plan.from.address),
    holders: transfers.map(({ plan }) => plan.order.vault),
    side,
  };
}

function keyOfVault({ plan }: Transfer): string {
  return `${plan.from.address} ${plan.order.vault}`;
}

function fresh<L extends Log>({ cursor }: Transfer, logs: L[] = []): L[] {
  return logs.filter(({ block }) => block > cursor.origin);
}
