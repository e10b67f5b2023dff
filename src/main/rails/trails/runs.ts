// The HydrateProxy logs each call under a hash of all the calls, and of how they are hydrated.

import {
  type Address,
  concat,
  decodeFunctionData,
  type Hex,
  keccak256,
  numberToHex,
  parseAbiItem,
} from 'viem';
import { NATIVE, type PlannedScript } from '../../../shared/actions/script.ts';
import { formatMoney, sum } from '../../../shared/amount.ts';
import { must } from '../../../shared/collections.ts';
import { orRefuse } from '../../../shared/parsed.ts';
import type { Stage } from '../../../shared/transfer-state.ts';
import {
  type Log,
  readLogs,
  readTokenTransfers,
  type TokenTransfer,
  withTimes,
} from '../../chains/evm/logs.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import { stageAt } from '../kit/evidence.ts';
import type { Followed } from '../kit/observation.ts';
import type { TrailsOrder } from './order.ts';
import { HYDRATE_PROXY_ABI, toTrailsCall } from './payload.ts';
import type { Statement } from './statements.ts';
import { digestOf, unpackCalls } from './wallet.ts';

type Funded = Followed<TrailsOrder>;

const CALL_SUCCEEDED = parseAbiItem('event CallSucceeded(bytes32 opHash, uint256 index)');

/** A token that earns interest rounds, so its logs need not add up to the last unit. */
const ROUNDING = 10n;

/**
 * The delivery of each transfer whose actions have run, or a sentence on what they left behind.
 * They run in the intent's address by delegatecall, or in the proxy once that address has paid it.
 */
export async function readRuns(
  chain: Snapshot,
  transfers: readonly [Funded, Statement][],
): Promise<Map<Funded, Stage | string>> {
  const scripted = transfers.flatMap(([transfer, { outflows }]) => {
    const { script, order } = transfer.plan;
    const { address: wallet, contracts } = order.destination;
    // Either way, the money leaves that address in the same transaction.
    const blocks = outflows.map(([{ block }]) => block);
    return script ? { transfer, script, wallet, executors: [wallet, contracts.utils], blocks } : [];
  });

  const query = {
    tokens: scripted.flatMap(({ script }) =>
      script.tokens.flatMap(({ address }) => (address === NATIVE ? [] : address)),
    ),
    holders: scripted.flatMap(({ executors }) => executors),
    blocks: scripted.flatMap(({ blocks }) => blocks),
  };
  const [endings, inflows, outflows] = await Promise.all([
    readLogs(chain, { addresses: query.holders, events: [CALL_SUCCEEDED], blocks: query.blocks }),
    readTokenTransfers(chain, { ...query, side: 'to' }),
    readTokenTransfers(chain, { ...query, side: 'from' }),
  ]);
  const endingsBy = Map.groupBy(endings, ({ address, data }) => `${address} ${data}`);
  const received = byHolder(inflows, 'to');
  const sent = byHolder(outflows, 'from');

  const runs = new Map<Funded, Stage | string>();
  for (const { transfer, script, wallet, executors } of scripted) {
    // Anyone can run the same calls in the proxy, but not with this address's money.
    const isOurs = ({ address, tx }: Log): boolean =>
      address === wallet || totalOf(sent(tx, wallet), script.token, address) >= script.amount;

    const ours = executors
      .flatMap((at) => endingsBy.get(`${at} ${lastCallOf(script, at, chain.config.id)}`) ?? [])
      .filter(isOurs);
    const [ending] = await withTimes(chain, ours);
    if (!ending) continue;

    const { tx, address: executor } = ending;
    const [gained, spent] = [received(tx, executor), sent(tx, executor)];
    const moves = spent.map(({ address, to, amount }) => ({ token: address, to, amount }));

    const left = leftBehind(script, gained, spent);
    runs.set(
      transfer,
      left
        ? `The actions ran in ${tx}, but ${left} stayed in ${executor} on ${chain.name}.`
        : { ...stageAt('delivered', chain.name, ending, script.amount), moves },
    );
  }
  return runs;
}

/** The data of the log that the last call leaves. Any call that fails reverts them all. */
function lastCallOf(script: PlannedScript, executor: Address, chainId: number): Hex {
  const data = orRefuse(toTrailsCall(script));
  const [packed, hydration] = decodeFunctionData({ abi: HYDRATE_PROXY_ABI, data }).args;
  const calls = must(unpackCalls(packed, executor));

  const opHash = keccak256(concat([digestOf(executor, chainId, calls), keccak256(hydration)]));
  return concat([opHash, numberToHex(calls.calls.length - 1, { size: 32 })]);
}

/** The proxy's sweep succeeds even where a token refuses to move. */
function leftBehind(
  script: PlannedScript,
  gained: readonly TokenTransfer[],
  spent: readonly TokenTransfer[],
): string | undefined {
  const kept = script.tokens.map((token) => {
    const had = token.address === script.token ? script.amount : totalOf(gained, token.address);
    return { ...token, amount: had - totalOf(spent, token.address) };
  });
  return kept.filter(({ amount }) => amount > ROUNDING).map(formatMoney)[0];
}

function byHolder(
  logs: readonly TokenTransfer[],
  side: 'from' | 'to',
): (tx: Hex, holder: Address) => TokenTransfer[] {
  const real = logs.filter(({ amount, from, to }) => amount > 0n && from !== to);
  const groups = Map.groupBy(real, (log) => `${log.tx} ${log[side]}`);
  return (tx, holder) => groups.get(`${tx} ${holder}`) ?? [];
}

function totalOf(logs: readonly TokenTransfer[], token: Address, payee?: Address): bigint {
  return sum(
    logs.map((log) => (log.address === token && log.to === (payee ?? log.to) ? log.amount : 0n)),
  );
}
