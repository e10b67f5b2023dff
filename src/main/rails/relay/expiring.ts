// What Relay's parts for Tron and Solana have in common. Both are read through receipts.
import pLimit from 'p-limit';
import type { Hex } from 'viem';
import { sum } from '../../../shared/amount.ts';
import { unique, zip } from '../../../shared/collections.ts';
import type { ExpiringFamily } from '../../../shared/families/family.ts';
import type { SnapshotOn } from '../../chains/adapter.ts';
import type { ReceiptOn, Receipts } from '../../chains/expiring/receipts.ts';
import type { TokenMove } from '../../journal/model/records.ts';
import { balanceChanges } from '../kit/balance-changes.ts';
import { stageAt } from '../kit/evidence.ts';
import type { Carried, Checked } from '../kit/rail.ts';
import type { RelayOrder, RelayPlan, Served } from './order.ts';
import type { Funding, Lead, Part, Payout, Tracked } from './part.ts';

type Chain = SnapshotOn<ExpiringFamily>;
type Transfers = readonly Carried<RelayOrder, Served, Served>[];

type Reader<F extends ExpiringFamily> = Pick<Receipts<F>, 'byId'> &
  Pick<Part<F>, 'vaultOf'> & {
    /** The rule by which Relay's oracle ties a fill or a refund to an order. */
    namesOrder(chain: SnapshotOn<F>, receipt: ReceiptOn<F>, orderId: Hex): Promise<boolean>;
  };

type Shared = 'vaultOf' | 'observeFunding' | 'simulateFills' | 'readPayouts';

const LOOK_UPS_AT_ONCE = 8;

export function byReceipts<F extends ExpiringFamily>(reader: Reader<F>): Pick<Part<F>, Shared> {
  const { vaultOf } = reader;

  return {
    vaultOf,
    simulateFills,
    readPayouts: (chain, leads) => readPayouts(reader, chain, leads),
    observeFunding: async (chain, transfers) =>
      transfers.map((each) => fundingOf(chain, each, vaultOf(each.plan.order.depository))),
  };
}

export function paymentOf({ account, from, spend }: RelayPlan, vault: string): TokenMove {
  return { token: from.address, from: account, to: vault, amount: spend };
}

/** `failures` has, for each transfer, why the node could not run it, to follow "because". */
export async function simulated(
  chain: Chain,
  payments: readonly TokenMove[],
  failures: readonly (string | null)[],
  note: string,
): Promise<Checked[]> {
  const changes = await balanceChanges(
    chain,
    payments.map(({ token, from, amount }) => ({
      asset: { address: token },
      holder: from,
      delta: -amount,
    })),
  );
  return zip(changes, failures).map(([change, failure]) => ({
    changes: failure ? [] : [change],
    error: failure && `It would fail on ${chain.name}, because ${failure}.`,
    note,
  }));
}

/** Neither chain's nodes can lend a simulated solver any tokens. */
async function simulateFills(chain: Chain, transfers: Transfers): Promise<Checked[]> {
  const changes = await balanceChanges(
    chain,
    transfers.map(({ plan }) => ({ asset: plan.to, holder: plan.recipient, delta: plan.amount })),
  );
  const note = `Relay's payment on ${chain.name} cannot be run beforehand, so the recipient's balance is calculated.`;
  return changes.map((change) => ({ changes: [change], error: null, note }));
}

/** The outcome has what moved, so no node is asked. */
function fundingOf({ name }: Chain, { plan, funding }: Tracked, vault: string): Funding {
  const isPaid = funding.moves?.some(
    ({ token, to, amount }) => token === plan.from.address && to === vault && amount === plan.spend,
  );
  return {
    stage: stageAt('funded', name, { ...funding, tx: funding.hash }, plan.spend),
    conflict: isPaid
      ? null
      : `The deposit succeeded, but ${plan.from.token} shows no payment of its amount to Relay.`,
  };
}

async function readPayouts<F extends ExpiringFamily>(
  { byId, namesOrder }: Reader<F>,
  chain: SnapshotOn<F>,
  leads: readonly Lead<F>[],
): Promise<Payout[][]> {
  const ids = unique(leads.flatMap(({ txs }) => txs));
  const receipts = new Map(zip(ids, await byId(chain, ids)));

  const found = await pLimit(LOOK_UPS_AT_ONCE).map(leads, async (lead) => {
    const payouts: Payout[] = [];

    for (const tx of unique(lead.txs)) {
      const receipt = receipts.get(tx);
      if (!receipt || !isInView(chain, receipt, lead.after)) continue;

      // Relay pays a wallet, so on Solana only the owner of the token account counts.
      const moves = receipt.moves.filter(
        ({ token, to }) => token === lead.token && to === lead.payee,
      );
      if (moves.length === 0) continue;

      const { block, time } = receipt;
      const tied = lead.tied ?? (await namesOrder(chain, receipt, lead.orderId));
      payouts.push({ tx, block, time, amount: sum(moves.map(({ amount }) => amount)), tied });
    }
    return payouts;
  });
  return withoutShared(zip(leads, found));
}

/** A stage is final by its block's number, so a block that the final chain lacks must not count. */
function isInView(
  { head, final }: Chain,
  receipt: ReceiptOn<ExpiringFamily>,
  after: number,
): boolean {
  const { block } = receipt;
  return block > after && block <= head.number && (receipt.final || block > final.number);
}

/** Here a transaction can name several orders. One payment must not pass for two. */
function withoutShared(found: readonly [Lead<Served>, Payout[]][]): Payout[][] {
  const keyOf = ({ token, payee }: Lead<Served>, { tx }: Payout): string =>
    [tx, token, payee].join();
  const claims = Map.groupBy(
    found.flatMap(([lead, payouts]) =>
      payouts.flatMap((payout) => (payout.tied ? { key: keyOf(lead, payout), lead } : [])),
    ),
    ({ key }) => key,
  );

  return found.map(([lead, payouts]) =>
    payouts.map((payout) =>
      claims.get(keyOf(lead, payout))?.some((other) => other.lead.orderId !== lead.orderId)
        ? { ...payout, tied: false }
        : payout,
    ),
  );
}
