// A wallet's messages to the bridge hold all of an operation: its assets, its fees and its call.

import type { Cell } from '@ton/core';
import { toHex } from 'viem';
import { z } from 'zod';
import { sameHex } from '../../../shared/address.ts';
import { sum } from '../../../shared/amount.ts';
import { assetOn, assetsOn } from '../../../shared/assets.ts';
import { chunked, type Group, grouped, must, picked } from '../../../shared/collections.ts';
import {
  NATIVE_TON,
  parseTonAddress,
  type TonAddress,
} from '../../../shared/families/ton-address.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { Asset, TokenAmount } from '../../../shared/transfer.ts';
import { canonical } from '../../chains/ton/snapshot.ts';
import type { Discovery, Search } from '../kit/search.ts';
import { type Dispatch, orderOf, type Sending, tryReading } from '../kit/ton/sendings.ts';
import { address } from '../kit/wire.ts';
import { actionProxyFor } from './layer.ts';
import { returnIn } from './message.ts';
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
export function operationsIn(search: Search, bridge: Bridge, dispatch: Dispatch): Found[] {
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
  return grouped(shards, ({ shardsKey }) => shardsKey)
    .flatMap((alike) => chunked(alike, alike[0].shardCount))
    .flatMap((some) => {
      const rebuilt = rebuild(bridge, dispatch, some as Group<Shard>);
      return 'value' in rebuilt ? rebuilt.value : giveUp(rebuilt.error);
    });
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

function rebuild(
  bridge: Bridge,
  { account, funding }: Dispatch,
  shards: Group<Shard>,
): Parsed<Found> {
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
    if (!to) return { error: `config.json lists no ${from.token} on ${bridge.tac.name}` };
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

  const plan = {
    ...{ ...terms, account, recipient: evmCall.target, spend: first.amount, orderId: null, order },
    ...(Object.keys(riders).length > 0 && { riders, extras }),
    ...roundTripOf(bridge, shards[0], first.from),
  };
  return {
    value: { key: `${message.lt}`, plan, funding, ...(evmCall.methodName && { opaque: true }) },
  };
}

/** Only our own proxy's calls can be read, and only its listed tokens looked for on TON. */
function roundTripOf(
  bridge: Bridge,
  { evmCall, payload }: Shard,
  to: Asset<'ton'>,
): Pick<Found['plan'], 'to' | 'recipient' | 'arrivals'> | null {
  if (!sameHex(evmCall.target, actionProxyFor(bridge.layers.tac).address)) return null;

  const encoded = toHex(Buffer.from(evmCall.arguments ?? '', 'base64'));
  const back = tryReading(payload, () => returnIn(encoded));
  const recipient = back && parseTonAddress(back.recipient);
  if (!recipient || 'error' in recipient) return null;

  const arrivals = assetsOn(bridge.ton.name, bridge.ton.config).filter(({ token }) =>
    back.tokens.some((address) => address === onTac(bridge, token)?.address),
  );
  if (arrivals.length < back.tokens.length) return null;

  return {
    to,
    recipient: recipient.value.address,
    arrivals: arrivals.map((asset) => picked(asset, 'address', 'token', 'decimals')),
  };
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
