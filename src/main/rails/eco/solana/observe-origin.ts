import { sum } from '../../../../shared/amount.ts';
import { zip } from '../../../../shared/collections.ts';
import {
  asTokenAccount,
  readAccounts,
  readMint,
  type SolanaAccount,
  tokenBalance,
} from '../../../chains/solana/accounts.ts';
import { associatedAccount } from '../../../chains/solana/programs.ts';
import type { SolanaReceipt } from '../../../chains/solana/receipts.ts';
import type { SolanaSnapshot } from '../../../chains/solana/snapshot.ts';
import { GapInLogs, type Observation } from '../../kit/observation.ts';
import type { ExaminedVault, FollowedFrom, Leaving } from '../end.ts';
import { isOutflow, isProof, observeVault, type VaultFacts } from '../escrow.ts';
import { heldIn, inflowsOf, placeOf } from '../expiring.ts';
import { historiesOf } from './history.ts';
import { callsIn, isCancellation, proofAccountOf, withdrawnMarkerOf } from './portal.ts';

type Transfer = FollowedFrom<'solana'>;
type Vault = { transfer: Transfer; address: string; after: number; balance: bigint };

/** After Anchor's discriminator come the destination and the claimant. */
const PROOF = { destination: 8, claimant: 16, bytes: 48 };

/** Accounts are read a hundred at a time. A vault's history is a request, so it is read only once it has moved. */
export async function observeOrigin(
  chain: SolanaSnapshot,
  transfers: readonly Transfer[],
): Promise<Observation[]> {
  const addresses = await Promise.all(
    transfers.map(async ({ plan }) =>
      associatedAccount(plan.order.vault, await readMint(chain, plan.from.address)),
    ),
  );
  const proofAddresses = transfers.map(({ plan }) => proofAccountOf(plan.order));
  const [held, proofs] = await Promise.all([
    readAccounts(chain, addresses),
    readAccounts(chain, proofAddresses),
  ]);

  const vaults = zip(transfers, zip(addresses, held)).map(([transfer, [address, account]]) => ({
    ...{ transfer, address, after: transfer.cursor.origin },
    balance: asTokenAccount(account)?.amount ?? 0n,
  }));
  const moved = vaults.filter(hasMoved);
  const histories = new Map(zip(moved, await historiesOf(chain, moved, 'whole')));

  const observations = zip(vaults, zip(proofAddresses, proofs)).map(
    async ([vault, [address, account]]) => {
      const { transfer, balance, after } = vault;
      const receipts = histories.get(vault) ?? [];
      const outflows = receipts.flatMap((receipt) => outflowsIn(chain, transfer, receipt));

      // A cancellation is not taken to open the vault early: the Portal that has one refunds otherwise.
      const proof = { fulfilledOn: provenOn(account), cancelledOn: 0n };
      const isProven =
        proof.fulfilledOn === transfer.plan.order.destination ||
        outflows.some(({ isRefund }) => !isRefund);
      const provenIn =
        isProven && !transfer.settled.some(isProof)
          ? await findProof(chain, transfer, { address, after })
          : undefined;

      const inflows = inflowsOf(transfer, receipts);
      return observeVault(chain, transfer, { balance, proof, provenIn, inflows, outflows });
    },
  );
  return Promise.all(observations);
}

/** Whether it may hold anything else than the desk's own funding. */
function hasMoved({ transfer, balance }: Vault): boolean {
  const funded = sum(inflowsOf(transfer, []).map(({ amount }) => amount));
  return (
    transfer.plan.found !== undefined || balance !== funded || transfer.lastSeen.some(isOutflow)
  );
}

/** The chain on which a proof says that the intent was fulfilled. Zero where none does. */
function provenOn(proof: SolanaAccount | null): bigint {
  const isProof = proof?.data.length === PROOF.bytes;
  return isProof && !isCancellation(proof.data.subarray(PROOF.claimant))
    ? proof.data.readBigUInt64LE(PROOF.destination)
    : 0n;
}

/** The first transaction in which the prover wrote to the proof's account. The withdrawal is the second. */
async function findProof(
  chain: SolanaSnapshot,
  { plan: { order } }: Transfer,
  query: { address: string; after: number },
): Promise<VaultFacts['provenIn']> {
  const [receipts = []] = await historiesOf(chain, [query], 'partial');
  const first = receipts.find(({ instructions }) =>
    instructions.some(
      ({ program, accounts }) =>
        program === order.reward.prover &&
        accounts.some(({ address }) => address === query.address),
    ),
  );
  return first && placeOf(first);
}

function outflowsIn(
  chain: SolanaSnapshot,
  { plan: { account, from, order } }: Transfer,
  receipt: SolanaReceipt,
): VaultFacts['outflows'] {
  const calls = callsIn(receipt, [order.portal]).filter(
    ({ intentHash }) => intentHash === order.intentHash,
  );
  const [refunds, withdraws] = (['refund', 'withdraw'] as const).map((name) =>
    calls.some((call) => call.name === name),
  );

  return receipt.moves.flatMap(({ token, from: payer, to, amount }) => {
    if (token !== from.address || payer !== order.vault) return [];
    if (!refunds && !withdraws) throw new GapInLogs(chain.name, 'a withdrawal or refund');

    // One transaction can do both, and a refund pays only the intent's creator.
    return {
      ...placeOf(receipt),
      to,
      amount,
      isRefund: !withdraws || (refunds === true && to === account),
    };
  });
}

export function examineVaults(
  chain: SolanaSnapshot,
  transfers: readonly Leaving<'solana'>[],
): Promise<ExaminedVault[]> {
  const examined = transfers.map(async ({ plan: { from, order } }) => {
    const [held, [proof = null, marker]] = await Promise.all([
      heldIn(chain, from, (token) => tokenBalance(chain, token, order.vault)),
      readAccounts(chain, [proofAccountOf(order), withdrawnMarkerOf(order)]),
    ]);
    const isWithdrawn = marker?.owner === order.portal;
    return { ...held, provenOn: isWithdrawn ? order.destination : provenOn(proof) };
  });
  return Promise.all(examined);
}
