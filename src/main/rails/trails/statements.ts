// What an intent's two addresses hold, and what has left them. Logs are read only once something can have.

import type { Address } from 'viem';
import { sum } from '../../../shared/amount.ts';
import { type Group, grouped, lowest, zip } from '../../../shared/collections.ts';
import { isArrival, type Stage } from '../../../shared/transfer-state.ts';
import { type Read, whether } from '../../chains/evm/call.ts';
import { contractsAmong } from '../../chains/evm/contracts-among.ts';
import { balanceOf } from '../../chains/evm/erc20.ts';
import { byView, type Expected, findLogs, type LogSearch } from '../../chains/evm/find-logs.ts';
import type { Span } from '../../chains/evm/log-pages.ts';
import {
  distinct,
  type Log,
  type LogQuery,
  readSpans,
  type TokenTransfer,
  toTokenTransfer,
  transfersOf,
  withTimes,
} from '../../chains/evm/logs.ts';
import { readAll } from '../../chains/evm/multicall.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import { expecting } from '../kit/evidence.ts';
import type { End, Followed } from '../kit/observation.ts';
import type { RailContext } from '../kit/rail.ts';
import { isBulk, type TrailsOrder } from './order.ts';

type Funded = Followed<TrailsOrder>;

export type Move = TokenTransfer & { time: number };

/** What one address holds, and what has left it since the cursor, by transaction. */
export type Statement = { balance: bigint; outflows: Group<Move>[] };

/** Money may pass through between two polls and leave no balance. But it cannot leave an address with no code. */
export async function readDestinations(
  { destination: chain }: RailContext,
  transfers: readonly Funded[],
): Promise<Statement[]> {
  const areDeployed = async (at: Snapshot, some: readonly Funded[]): Promise<boolean[]> => {
    const addresses = some.map(({ plan }) => plan.order.destination.address);
    const contracts = await contractsAmong(at, addresses);
    return addresses.map((address) => contracts.has(address));
  };

  const [balances, deployed] = await Promise.all([
    readAll(
      chain,
      transfers.map((each) => balanceAt('destination', each)),
    ),
    areDeployed(chain, transfers),
  ]);
  const active = zip(transfers, deployed).flatMap(([each, isSo]) => (isSo ? each : []));

  const logs = await readOutflows(chain, 'destination', active, {
    isOver: ({ settled }) => settled.some(isArrival),
    happened: (at, some) =>
      areDeployed(
        at,
        some.map(({ transfer }) => transfer),
      ),
  });
  return statementsOf(chain, 'destination', zip(transfers, balances), logs);
}

/** Each transfer comes with its destination's statement. */
export async function readOrigins(
  { origin: chain }: RailContext,
  transfers: readonly [Funded, Statement][],
): Promise<Statement[]> {
  const all = transfers.map(([each]) => each);
  const held = zip(
    all,
    await readAll(
      chain,
      all.map((each) => balanceAt('origin', each)),
    ),
  );
  const left = held.flatMap(([each, balance]) =>
    isBulk(balance, each.plan.spend) && !each.lastSeen.some(isDeparture) ? [] : each,
  );
  const arrived = new Set(
    transfers.flatMap(([each, { outflows }]) =>
      outflows.length > 0 || each.settled.some(isArrival) ? each : [],
    ),
  );

  const logs = await readOutflows(chain, 'origin', left, {
    isOver: (each) => arrived.has(each),
    // Until it has arrived, a bridge may send it back through the same address.
    mayRecur: (each) => !arrived.has(each),
    happened: byView(({ transfer }) =>
      whether(balanceAt('origin', transfer), (balance) => !isBulk(balance, transfer.plan.spend)),
    ),
  });
  return statementsOf(chain, 'origin', held, logs);
}

type Rules = {
  /** Nothing more is expected, so only one page of blocks is worth reading. */
  isOver(transfer: Funded): boolean;
  /** One payment out, unless it is a refund, may be followed by another. */
  mayRecur?(transfer: Funded): boolean;
  happened: NonNullable<LogSearch<Expected & { transfer: Funded }>['happened']>;
};

async function readOutflows(
  chain: Snapshot,
  end: End,
  transfers: readonly Funded[],
  { isOver, mayRecur, happened }: Rules,
): Promise<Log[]> {
  const isItsStage = (stage: Stage): boolean =>
    stage.chain === chain.name && (isDeparture(stage) || isArrival(stage));
  const { seen = [], unseen = [] } = Object.groupBy(transfers, ({ settled }) =>
    settled.some(isItsStage) ? 'seen' : 'unseen',
  );

  const byKey = new Map(unseen.map((each) => [keyOf(end, each), each]));
  const bulkIn = (log: Log): { key: string; transfer: Funded; to: Address } | undefined => {
    const [move] = toTokenTransfer(log);
    const key = `${log.address} ${move?.from}`;
    const transfer = byKey.get(key);
    if (!move || !transfer) return undefined;

    const { spend, amount } = transfer.plan;
    return isBulk(move.amount, end === 'origin' ? spend : amount)
      ? { key, transfer, to: move.to }
      : undefined;
  };

  const expected = unseen.map((each) => {
    const log = expecting(each, end, keyOf(end, each), isItsStage);
    // Before its funding the origin's address is empty too.
    const funded = end === 'origin' ? each.funding.block - 1 : 0;
    return { ...log, after: Math.max(log.after, funded) };
  });
  const found = await findLogs(chain, {
    ...outflowsOf(end, unseen),
    expected,
    keyOf: (log) => bulkIn(log)?.key,
    happened,
  });

  const onward = found.flatMap((log) => {
    const { transfer, to } = bulkIn(log) ?? {};
    const isOnward = transfer && to !== transfer.plan.account && mayRecur?.(transfer);
    return isOnward ? { transfer, after: log.block } : [];
  });
  const { over = [], open = [] } = Object.groupBy(
    seen.map((transfer) => ({ transfer, after: transfer.cursor[end] })),
    ({ transfer }) => (isOver(transfer) ? 'over' : 'open'),
  );

  const read = (some: typeof open, isEnough?: () => boolean): ReturnType<typeof readSpans> => {
    const query = outflowsOf(
      end,
      some.map(({ transfer }) => transfer),
    );
    const span: Span = [lowest(some.map(({ after }) => after)) + 1, chain.head.number];
    return readSpans(chain, query, [span], isEnough);
  };
  const later = await Promise.all([read([...open, ...onward]), read(over, () => true)]);
  return distinct([...found, ...later.flatMap(({ logs }) => logs)]);
}

async function statementsOf(
  chain: Snapshot,
  end: End,
  held: readonly [Funded, bigint][],
  logs: readonly Log[],
): Promise<Statement[]> {
  // Anyone can log a transfer of nothing, from any address.
  const real = logs
    .flatMap(toTokenTransfer)
    .filter(({ amount, from, to }) => amount > 0n && from !== to);
  const moves = Map.groupBy(await withTimes(chain, real), (log) => `${log.address} ${log.from}`);

  return held.map(([transfer, balance]) => {
    const fresh = moves
      .get(keyOf(end, transfer))
      ?.filter(({ block }) => block > transfer.cursor[end]);
    return { balance, outflows: grouped(fresh ?? [], ({ tx }) => tx) };
  });
}

function outflowsOf(end: End, transfers: readonly Funded[]): LogQuery {
  return transfersOf({
    tokens: transfers.map((each) => tokenAt(end, each)),
    side: 'from',
    holders: transfers.map(({ plan }) => plan.order[end].address),
  });
}

function tokenAt(end: End, { plan }: Funded): Address {
  return (end === 'origin' ? plan.from : plan.to).address;
}

function balanceAt(end: End, transfer: Funded): Read<bigint> {
  return balanceOf(tokenAt(end, transfer), transfer.plan.order[end].address);
}

function keyOf(end: End, transfer: Funded): string {
  return `${tokenAt(end, transfer)} ${transfer.plan.order[end].address}`;
}

function isDeparture({ name }: Stage): boolean {
  return name === 'forwarded' || name === 'refunded';
}

export function totalOf(moves: readonly Move[], payee?: string): bigint {
  return sum(moves.map(({ to, amount }) => (to === (payee ?? to) ? amount : 0n)));
}
