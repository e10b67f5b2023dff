// Only Across knows which transaction ended an order. Its word counts where the token's log agrees.
import type { Address, Hex } from 'viem';
import { smaller } from '../../../../shared/amount.ts';
import { must, unique } from '../../../../shared/collections.ts';
import { UnavailableError } from '../../../../shared/errors.ts';
import { isArrival, type Stage } from '../../../../shared/transfer-state.ts';
import { readLogs, readTokenTransfers } from '../../../chains/evm/logs.ts';
import { type Mined, readMined } from '../../../chains/evm/mined.ts';
import type { Snapshot } from '../../../chains/evm/snapshot.ts';
import { leastRefund, paymentMatcher, stageAt } from '../../kit/evidence.ts';
import {
  type BridgeState,
  type Followed,
  GapInLogs,
  type Observation,
} from '../../kit/observation.ts';
import type { RailContext } from '../../kit/rail.ts';
import { STORED, type V1Order } from './order.ts';
import { listReports, type Report, transactionsOf } from './service.ts';

type Tracked = Followed<V1Order>;

/** A payment of `least` or more, of which up to `most` is one transfer's. `after` is a block. */
type Wanted = { token: Address; to: Address; least: bigint; most: bigint; after: number };
type Claim = (
  name: 'delivered' | 'refunded',
  chain: Snapshot,
  hashes: Hex[],
  wanted: Wanted,
) => Promise<Stage | null>;

const WORDS = {
  pending: 'Across is carrying it.',
  completed: 'Across calls it delivered, but the token shows no payment to the recipient yet.',
  refunded: 'Across calls it refunded, but the token shows no payment to the account yet.',
  failed: 'Across says that it failed.',
};

export async function observe(
  context: RailContext,
  transfers: readonly Tracked[],
): Promise<Observation[]> {
  const open = transfers.filter(({ settled }) => !settled.some(isArrival));
  const [fundings, reports] = await Promise.all([
    readFundings(context.origin, transfers),
    readReports(context, open),
  ]);

  const claim = paymentClaims();
  const observations: Observation[] = [];

  for (const transfer of transfers) {
    const report = 'unseen' in reports ? undefined : reports.get(transfer.plan.order.witness);
    const funded = fundings.get(transfer);
    const endings = await readEndings(context, transfer, report, claim, funded !== undefined);

    observations.push({
      stages: [...(funded ? [funded] : []), ...endings],
      escrow: null,
      conflict: null,
      ...(funded && { bridge: stateOf(transfer, endings, report) }),
      ...('unseen' in reports && !endings.some(isArrival) && reports),
    });
  }
  return observations;
}

async function readReports(
  context: RailContext,
  transfers: readonly Tracked[],
): Promise<Map<string, Report> | { unseen: string }> {
  try {
    const ids = transfers.map(({ plan }) => must(plan.orderId));
    const reports = await listReports(context, 'orderId', ids);
    return new Map(reports.map((report) => [report.orderId.toLowerCase(), report]));
  } catch (error) {
    if (error instanceof UnavailableError) return { unseen: error.message };
    throw error;
  }
}

/** Whichever transaction used the nonce is read, since another wallet may have sped the deposit up. */
async function readFundings(
  chain: Snapshot,
  transfers: readonly Tracked[],
): Promise<Map<Tracked, Stage | undefined>> {
  const fundings = new Map(
    transfers.map((each) => [each, each.settled.find(({ name }) => name === 'funded')]),
  );
  const open = transfers.filter(
    (each) => !fundings.get(each) && ['succeeded', 'displaced'].includes(each.funding.result),
  );
  const blocks = open.map(({ funding }) => funding.block);

  const [logs, outflows] = await Promise.all([
    readLogs(chain, {
      addresses: unique(open.map(({ plan }) => plan.order.adapter)),
      events: [STORED],
      topic: { position: 1, values: open.map(({ plan }) => plan.order.witness) },
      blocks,
    }),
    readTokenTransfers(chain, {
      tokens: open.map(({ plan }) => plan.from.address),
      side: 'from',
      holders: open.map(({ plan }) => plan.order.payer ?? plan.account),
      blocks,
    }),
  ]);
  const stored = new Set(logs.map(({ tx, address, topics }) => [tx, address, topics[1]].join()));
  const wasPaid = paymentMatcher(outflows);

  for (const transfer of open) {
    const { from, spend: amount, order } = transfer.plan;
    const { hash: tx, result } = transfer.funding;

    if (
      stored.has([tx, order.adapter, order.witness].join()) &&
      wasPaid({ tx, token: from.address, to: order.adapter, amount })
    )
      fundings.set(transfer, stageAt('funded', chain.name, { ...transfer.funding, tx }, amount));
    else if (result === 'succeeded') throw new GapInLogs(chain.name, 'a payment to Across');
  }
  return fundings;
}

async function readEndings(
  { origin, destination }: RailContext,
  { plan, settled, lastSeen }: Tracked,
  report: Report | undefined,
  claim: Claim,
  isFunded: boolean,
): Promise<Stage[]> {
  const { account, recipient, from, to, amount, spend, since } = plan;
  const hashesOf = (type: string, name: Stage['name']): Hex[] =>
    unique([
      ...transactionsOf(report, type),
      ...lastSeen.flatMap((stage) => (stage.name === name && stage.tx ? (stage.tx as Hex) : [])),
    ]);
  const there = { token: to.address, after: since.destination };

  const delivery =
    settled.find(isArrival) ??
    (await claim('delivered', destination, hashesOf('fill', 'delivered'), {
      ...there,
      to: recipient,
      least: amount,
      most: amount,
    }));

  const refunds = isFunded ? hashesOf('refund', 'refunded') : [];
  const refund =
    settled.find(({ name }) => name === 'refunded') ??
    (await claim('refunded', origin, refunds, {
      token: from.address,
      to: account,
      least: leastRefund(spend, from),
      most: spend,
      after: since.origin,
    })) ??
    (await claim('refunded', destination, refunds, {
      ...there,
      to: account,
      least: leastRefund(amount, to),
      most: amount,
    }));

  return [delivery, refund].flatMap((stage) => stage ?? []);
}

/** What one transfer has claimed of a payment is left to no other, and one sum may refund several. */
function paymentClaims(): Claim {
  const transactions = new Map<string, Mined | null>();

  return async (name, chain, hashes, { token, to, least, most, after }) => {
    for (const hash of hashes) {
      const key = `${chain.name} ${hash}`;
      if (!transactions.has(key)) transactions.set(key, await readMined(chain, hash));

      const tx = transactions.get(key);
      const [move] = (tx?.moves ?? [])
        .filter((each) => each.address === token && each.to === to && each.amount >= least)
        .sort((a, b) => Number(a.amount - b.amount));
      if (!tx || !move || tx.outcome.block <= after) continue;

      // Across may deliver a little more than was asked, which is too little to be another's.
      const isWhole = name === 'delivered' && move.amount < 2n * most;
      const amount = isWhole ? move.amount : smaller(move.amount, most);
      move.amount -= amount;
      return stageAt(name, chain.name, { ...tx.outcome, tx: hash }, amount);
    }
    return null;
  };
}

function stateOf({ plan }: Tracked, endings: readonly Stage[], report?: Report): BridgeState {
  if (endings.some(isArrival)) return { state: 'moving', words: 'It arrived.', closed: true };

  // Across may take back an outcome until it calls it finalized.
  const { state, finalized = false } = report?.status ?? {};
  if (endings.length > 0) {
    const closed = state === 'refunded' && finalized;
    return { state: 'returning', words: 'It was not delivered.', closed };
  }

  return {
    state: state === 'failed' ? 'stopped' : 'moving',
    words: state ? WORDS[state] : 'Across has not noticed the deposit yet.',
    closed: false,
    ...(plan.order.dueBy !== null && { dueBy: plan.order.dueBy }),
  };
}
