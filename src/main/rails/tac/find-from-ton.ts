// A wallet's messages to the bridge hold all of an operation: its assets, its fees and its call.

import type { Cell } from '@ton/core';
import { toHex } from 'viem';
import { z } from 'zod';
import { sameHex } from '../../../shared/address.ts';
import { sum } from '../../../shared/amount.ts';
import { assetOn, assetsOn } from '../../../shared/assets.ts';
import { chunked, type Group, grouped, must } from '../../../shared/collections.ts';
import { RefusedError } from '../../../shared/errors.ts';
import {
  NATIVE_TON,
  parseTonAddress,
  type TonAddress,
} from '../../../shared/families/ton-address.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { Asset, TokenAmount } from '../../../shared/transfer.ts';
import { scriptOf } from '../../chains/evm/actions/rebuild.ts';
import { canonical } from '../../chains/ton/snapshot.ts';
import type { Discovery, Search } from '../kit/search.ts';
import { type Dispatch, orderOf, type Sending, tryReading } from '../kit/ton/sendings.ts';
import { address } from '../kit/wire.ts';
import { actionProxyFor } from './layer.ts';
import { runIn } from './message.ts';
import { arrivalsOf } from './offer-from-ton.ts';
import type { FromTonOrder } from './order.ts';
import type { Bridge } from './sdk.ts';

type Found = Discovery<FromTonOrder, 'ton'>;
/** `ton` is what it bridges of TON itself, beside any token. */
type Shard = Sending & z.output<typeof messageSchema> & { ton: bigint; fees: Cell | null };

/** The layer's operation for TON alone, before whose amount come a query id and a type. */
const TON_ALONE = { op: 0x6c582059, headerBits: 32 + 64 + 32 };

const messageSchema = z.object({
  evmCall: z.object({
    target: address,
    methodName: z.string().nullish(),
    arguments: z.string().nullish(),
  }),
  shardsKey: z.union([z.string().regex(/^\d{1,20}$/), z.int().nonnegative()]).transform(String),
  shardCount: z.int().positive(),
});

export function isForBridge({ sdk, layers }: Bridge, sending: Sending): boolean {
  const { jettonProxyAddress, nftProxyAddress } = sdk.TONParams;
  const doors: TonAddress[] = [
    layers.ton,
    canonical(jettonProxyAddress),
    canonical(nftProxyAddress),
  ];
  if (sending.payee !== null && !doors.includes(sending.payee)) return false;

  // Executors call the layer with TON too, and a jetton may be burnt for other reasons.
  const isAmbiguous = sending.payee === null || sending.asset.address === NATIVE_TON;
  return !isAmbiguous || shardIn(sending) !== null;
}

/** Takes a dispatch of messages that are all for the bridge. */
export async function operationsIn(
  search: Search,
  bridge: Bridge,
  dispatch: Dispatch,
): Promise<Found[]> {
  const { account, funding, sendings } = dispatch;
  const giveUp = (why: string): [] => {
    search.giveUp(
      funding.hash,
      `${account} sent TAC's bridge something in ${funding.hash}. It cannot be followed, since ${why}.`,
    );
    return [];
  };

  const shards = sendings.flatMap(
    (sending) =>
      shardIn(sending) ??
      giveUp('it came with no order, so the bridge neither carries nor returns it'),
  );

  // TAC's SDK can give two operations of one batch the same key.
  const operations = grouped(shards, ({ shardsKey }) => shardsKey).flatMap((alike) =>
    chunked(alike, alike[0].shardCount),
  );
  const rebuilt = await Promise.all(
    operations.map((some) => rebuild(bridge, dispatch, some as Group<Shard>)),
  );
  return rebuilt.flatMap((each) => ('value' in each ? each.value : giveUp(each.error)));
}

function shardIn(sending: Sending): Shard | null {
  return tryReading(sending.payload, (slice) => {
    const isAlone = sending.asset.address === NATIVE_TON;
    if (isAlone && slice.preloadUint(32) !== TON_ALONE.op) return null;

    const [ton, fees] = [
      slice.skip(isAlone ? TON_ALONE.headerBits : 0).loadCoins(),
      slice.loadMaybeRef(),
    ];
    if (isAlone) slice.loadMaybeAddress();

    const tacMessage = messageSchema.parse(
      JSON.parse(must(slice.loadMaybeRef()).beginParse().loadStringTail()),
    );
    return { ...sending, ...tacMessage, ton, fees };
  });
}

async function rebuild(
  bridge: Bridge,
  { account, funding }: Dispatch,
  shards: Group<Shard>,
): Promise<Parsed<Found>> {
  const [{ evmCall, shardsKey, message }] = shards;
  const coin = assetsOn(bridge.ton.name, bridge.ton.config).find(
    (asset) => asset.address === NATIVE_TON,
  );
  const ton = sum(shards.map((shard) => shard.ton));

  const carried: Pick<Sending, 'asset' | 'amount' | 'item'>[] = [
    ...shards.filter(({ asset }) => asset.address !== NATIVE_TON),
    ...(coin && ton > 0n ? [{ asset: coin, amount: ton }] : []),
  ];
  const tokenAmounts: TokenAmount<'ton', 'evm'>[] = [];

  for (const { asset: from, amount, item } of carried) {
    const to = onTac(bridge, from.token);
    if (!to) return { error: `the configuration lists no ${from.token} on ${bridge.tac.name}` };
    tokenAmounts.push({ from, to, amount, ...(item !== undefined && { item }) });
  }

  const [first, ...extras] = tokenAmounts;
  if (!first) return { error: 'it carries nothing' };

  const { item, ...terms } = first;
  const also = extras.map(({ from: _, to: { token, decimals }, ...rest }) => ({
    token,
    decimals,
    ...rest,
  }));
  const riders = { ...(item !== undefined && { item }), ...(also.length > 0 && { also }) };
  const order = {
    ...orderOf(shards),
    shardsKey,
    layers: bridge.layers,
    executorFees: executorFeesIn(shards),
  };

  const isAlone = Object.keys(riders).length === 0;
  const actions = isAlone ? await actionsOf(bridge, shards[0], first) : null;

  const plan = {
    ...{ ...terms, account, recipient: evmCall.target, spend: first.amount, orderId: null, order },
    ...(!isAlone && { riders, extras }),
    ...actions,
  };
  const marks: Pick<Found, 'opaque' | 'addressed'> = {
    ...(evmCall.methodName && { opaque: true }),
    ...(actions && { addressed: true }),
  };
  return { value: { key: `${message.lt}`, plan, funding, ...marks } };
}

/**
 * The row behind a call of our own proxy. The wallet signed the program, so this needs no delivery.
 * Null for any other call, and for a program that does not start from what was bridged.
 */
async function actionsOf(
  bridge: Bridge,
  { evmCall, payload }: Shard,
  { from, to, amount }: TokenAmount<'ton', 'evm'>,
): Promise<Pick<Found['plan'], 'to' | 'recipient' | 'script' | 'arrivals'> | null> {
  const isRun = evmCall.methodName?.split('(')[0] === 'run';
  if (!isRun || !sameHex(evmCall.target, actionProxyFor(bridge.layers.tac).address)) return null;

  const encoded = toHex(Buffer.from(evmCall.arguments ?? '', 'base64'));
  const run = tryReading(payload, () => runIn(encoded));
  if (run?.program.token !== to.address || run.program.amount !== amount) return null;

  const script = await scriptOf(bridge.tac, run.program);
  if (run.returnTo === '') return { to, recipient: script.recipient, script };

  const recipient = parseTonAddress(run.returnTo);
  if ('error' in recipient) return null;

  try {
    const arrivals = await arrivalsOf(bridge, { to: from, script });
    return { to: from, recipient: recipient.value.address, script, arrivals };
  } catch (error) {
    // Another wallet's program may list a token that cannot reach TON.
    if (error instanceof RefusedError) return null;
    throw error;
  }
}

function onTac({ tac: { name, config } }: Bridge, token: string): Asset<'evm'> | undefined {
  return assetOn(name, config, token);
}

/** Only one shard carries them. */
function executorFeesIn(shards: readonly Shard[]): FromTonOrder['executorFees'] {
  const cell = shards.find(({ fees }) => fees)?.fees;
  const paid =
    cell &&
    tryReading(cell, (slice) => {
      const [isRoundTrip, _protocol, tac] = [slice.loadBit(), slice.loadCoins(), slice.loadCoins()];
      return { tac, ton: isRoundTrip ? slice.loadCoins() : 0n };
    });
  return paid ?? { tac: 0n, ton: 0n };
}
