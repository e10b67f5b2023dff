// Only the sequencer ties an operation's two ends together. It is asked where one began, and the
// transfer is rebuilt from that transaction.

import { decodeAbiParameters, type Hex, isHash, slice, zeroAddress } from 'viem';
import { assetsOn } from '../../../shared/assets.ts';
import { unique } from '../../../shared/collections.ts';
import { parseTonAddress, parseTonHash } from '../../../shared/families/ton-address.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { Log } from '../../chains/evm/logs.ts';
import { type Mined, readMined } from '../../chains/evm/mined.ts';
import { type Entry, latestWhere } from '../../chains/ton/history.ts';
import { pathTo } from '../../chains/ton/trace.ts';
import { assetAt } from '../kit/assets.ts';
import { loggedIn, orGiveUp } from '../kit/leads.ts';
import type { Discovery, Search, SearchKey } from '../kit/search.ts';
import { readDispatch, recentAmong } from '../kit/ton/sendings.ts';
import { isForBridge, operationsIn } from './find-from-ton.ts';
import {
  CALL_FAILED,
  IN_MESSAGE_PROCESSED,
  OUT_MESSAGE_PROCESSED,
  readLayer,
  sendToTon,
  settingsOf,
} from './layer.ts';
import type { ToTonOrder } from './order.ts';
import { type Bridge, openBridge } from './sdk.ts';
import { operationIdOnTon, profilesOf } from './sequencer.ts';

/** The two chains' clocks need not agree. */
const SKEW_SECONDS = 3_600;

export async function find(search: Search, key: SearchKey): Promise<Discovery[]> {
  if (key.kind === 'transaction') return inTransaction(search, key.tx);
  if (key.kind !== 'id' || !isHash(key.id)) return [];

  const { sequencers } = settingsOf(search.config);
  return byOperations(search, [(await operationIdOnTon(sequencers, key.id)) ?? key.id]);
}

async function inTransaction(search: Search, tx: Mined): Promise<Discovery[]> {
  const layer = await readLayer(tx.chain, settingsOf(search.config));

  // What an execution sends to TON is its own return leg, and not a new operation.
  const executions = loggedIn(tx, layer, IN_MESSAGE_PROCESSED, CALL_FAILED);
  if (executions.length > 0)
    return byOperations(search, unique(executions.map(({ log }) => slice(log.data, 0, 32))));

  const [sent, second] = loggedIn(tx, layer, OUT_MESSAGE_PROCESSED);
  if (!sent) return [];

  const rebuilt = second
    ? { error: 'the sequencer names only one operation for a transaction' }
    : await toTon(search, await openBridge(search.views, search.config), tx, sent.log);
  return orGiveUp(search, tx, 'A message to TON', rebuilt);
}

export async function byOperations(search: Search, ids: readonly string[]): Promise<Discovery[]> {
  const found: Discovery[] = [];

  for (const [id, profile] of await profilesOf(settingsOf(search.config).sequencers, ids)) {
    const fromTon = profile.collectedInTAC;
    const hash = parseTonHash((fromTon ?? profile.collectedInTON)?.transactions?.[0]?.hash ?? '');
    const begun = hash && (await (fromTon ? begunOnTon : begunOnTac)(search, hash));

    if (begun?.length) found.push(...begun);
    else search.remark(`TAC's sequencer knows the operation ${id}, but its start was not found.`);
  }
  return found;
}

async function begunOnTac(search: Search, hash: Hex): Promise<Discovery[]> {
  const settings = settingsOf(search.config);
  const chain = await search.views(settings);
  const tx = await readMined(chain, hash);

  // An execution here would lead straight back to the sequencer.
  const isStart =
    tx &&
    loggedIn(tx, await readLayer(chain, settings), IN_MESSAGE_PROCESSED, CALL_FAILED).length === 0;
  return isStart ? inTransaction(search, tx) : [];
}

async function begunOnTon(search: Search, hash: Hex): Promise<Discovery[]> {
  const bridge = await openBridge(search.views, search.config);
  const logged = await recentAmong(search, bridge.ton, [bridge.layers.ton], hash);
  return logged ? onPath(search, bridge, await pathTo(bridge.ton, logged)) : [];
}

/**
 * The sender is the first account in the trace to address the bridge. A relayer who pays its gas
 * does not.
 */
async function onPath(
  search: Search,
  bridge: Bridge,
  path: readonly Entry[],
): Promise<Discovery[]> {
  for (const [index, entry] of path.entries()) {
    const lt = path[index + 1]?.cause?.lt;
    const dispatch = await readDispatch(bridge.ton, entry);
    const sendings = dispatch.sendings.filter((sending) => isForBridge(bridge, sending));
    if (lt === undefined || !sendings.some(({ message }) => message.lt === lt)) continue;

    const operations = await operationsIn(search, bridge, { ...dispatch, sendings });
    return operations.filter(({ plan }) => plan.order.sent?.includes(lt));
  }
  return [];
}

async function toTon(
  { config }: Search,
  { ton, layers }: Bridge,
  tx: Mined,
  log: Log,
): Promise<Parsed<Discovery<ToTonOrder, 'evm', 'ton'>>> {
  const [
    shardsKey,
    ,
    account,
    target,
    ,
    protocolFee,
    executorFee,
    executors,
    burned,
    locked,
    ...items
  ] = decodeAbiParameters(OUT_MESSAGE_PROCESSED.inputs, log.data);

  const [tokenAmount, second] = [...burned, ...locked];
  if (!tokenAmount || second || items.flat().length > 0)
    return { error: 'it does not carry exactly one token' };
  const { token, amount } = tokenAmount;

  const from = assetAt(config, tx.chain.config.id, token);
  if ('error' in from) return from;

  const to = assetsOn(ton.name, ton.config).find((asset) => asset.token === from.value.token);
  if (!to) return { error: `the configuration lists no ${from.value.token} on ${ton.name}` };

  const recipient = parseTonAddress(target);
  if ('error' in recipient) return { error: 'it is for no address on TON' };

  const isPaid = tx.moves.some(
    (move) =>
      move.address === token &&
      move.from === account &&
      move.amount === amount &&
      [layers.tac, zeroAddress].includes(move.to),
  );
  if (!isPaid) return { error: `${to.token} shows no payment by its caller` };

  const before = await latestWhere(
    ton,
    layers.ton,
    ({ time }) => time < tx.outcome.time - SKEW_SECONDS,
  );
  const call = sendToTon(layers.tac, {
    shardsKey,
    target,
    protocolFee,
    executorFee,
    executors,
    token,
    amount,
  });
  const order = { layers, call, since: before?.lt ?? 0n, shardsKey: `${shardsKey}` };

  const terms = { account, recipient: recipient.value.address, from: from.value, to, amount };
  return {
    value: {
      key: `${shardsKey}`,
      funding: tx.outcome,
      plan: { ...terms, spend: amount, orderId: null, order },
    },
  };
}
