// Reads the logs of TON's CrossChainLayer.
import type { Address, Cell, Slice } from '@ton/core';
import { bytesToHex, getAddress, maxUint64 } from 'viem';
import { z } from 'zod';
import { must } from '../../../shared/collections.ts';
import { messageOf, RefusedError } from '../../../shared/errors.ts';
import type { Assets } from './assets.ts';
import type { Asset, FeesPaid, Shard } from './bridge.ts';
import type { TonChain } from './chain.ts';
import type { Layout } from './contracts.ts';
import { parseTransaction } from './emulator.ts';
import { ancestorsOf, type Entry } from './ledger.ts';

const LOG_TYPES = {
  ton: 0x4ad67cd3,
  jettonLock: 0x2906ab02,
  jettonBurn: 0xb0afa74d,
  nftLock: 0x8b092962,
  nftBurn: 0xbcd19310,
};

const orderSchema = z.object({
  evmCall: z.object({
    target: z.string(),
    methodName: z.string().nullish(),
    arguments: z.base64().nullish(),
    gasLimit: z.int().min(0).nullish(),
  }),
  shardsKey: z.coerce.bigint().min(0n).max(maxUint64),
  shardCount: z.int().positive(),
  evmValidExecutors: z.array(z.string()).default([]),
  tvmValidExecutors: z.array(z.string()).default([]),
});

type Cargo = { caller: Address; assets: Asset[] };

/** Gives a function that reads the shards which have been logged since it was last called. */
export function followShards(
  chain: TonChain,
  layout: Layout,
  assets: Assets,
): () => Promise<Shard[]> {
  let read = 0;

  /** Anyone can make the layer log anything, so each type counts only from its expected sender. */
  async function cargoOf(type: number, sender: Address, details: Slice): Promise<Cargo> {
    if (type === LOG_TYPES.ton) return { caller: sender, assets: [] };

    if (type === LOG_TYPES.jettonLock && sender.equals(layout.jettonProxy.address)) {
      const master = await assets.masterOf(details.loadAddress());
      const caller = details.loadAddress();
      const asset = await assets.ofMaster(master, details.loadCoins());
      if (asset.kind === 'jetton') return { caller, assets: [asset] };
    }
    if (type === LOG_TYPES.jettonBurn) {
      const caller = details.loadAddress();
      const asset = await assets.ofMaster(sender, details.loadCoins());
      if (asset.kind === 'erc20') return { caller, assets: [asset] };
    }
    if (type === LOG_TYPES.nftLock && sender.equals(layout.nftProxy.address)) {
      const asset = await assets.ofItem(details.loadAddress());
      if (asset.kind === 'nft') return { caller: details.loadAddress(), assets: [asset] };
    }
    if (type === LOG_TYPES.nftBurn) {
      const asset = await assets.ofItem(sender);
      if (asset.kind === 'erc721') return { caller: details.loadAddress(), assets: [asset] };
    }
    throw new RefusedError(`${sender} may not log type 0x${type.toString(16)}.`);
  }

  async function shardOf(entry: Entry): Promise<Shard> {
    const sent = parseTransaction(entry.boc).outMessages.values();
    const log = must(sent.find(({ info }) => info.type === 'external-out')).body;

    const body = log.beginParse();
    const type = body.loadUint(32);
    const sender = body.skip(64).loadAddress();
    const ton = body.loadCoins();
    const fees = feesOf(body.loadMaybeRef());

    // The order is the last reference. The details come before it, in a reference or in line.
    const details = body.remainingRefs > 1 ? body.loadRef().beginParse() : body;
    const { caller, assets: tokens } = await cargoOf(type, sender, details);
    const order = orderSchema.parse(JSON.parse(body.loadStringRefTail()));

    return {
      caller: `${caller}`,
      shardsKey: order.shardsKey,
      shardCount: order.shardCount,
      call: {
        target: getAddress(order.evmCall.target),
        methodName: order.evmCall.methodName ?? '',
        arguments: bytesToHex(Buffer.from(order.evmCall.arguments ?? '', 'base64')),
        gasLimit: order.evmCall.gasLimit ?? 0,
      },
      executors: { tac: order.evmValidExecutors, ton: order.tvmValidExecutors },
      assets: ton > 0n ? [...tokens, { kind: 'ton', amount: ton }] : tokens,
      fees,
      time: entry.time,
      hash: entry.hash,
      ancestors: ancestorsOf(chain.ledger, entry),
    };
  }

  return async () => {
    const fresh = chain.ledger.histories.get(layout.layer.address.toRawString())?.slice(read) ?? [];
    read += fresh.length;

    const shards: Shard[] = [];
    // The layer also logs its payouts, which all lie on traces of the network's own.
    for (const entry of fresh.filter(({ logs, trace }) => logs && !trace)) {
      try {
        shards.push(await shardOf(entry));
      } catch (error) {
        console.error(`The sequencer ignores TON transaction ${entry.hash}: ${messageOf(error)}`);
      }
    }
    return shards;
  };
}

function feesOf(cell: Cell | null): FeesPaid | undefined {
  const paid = cell?.beginParse().loadMaybeRef()?.beginParse();
  if (!paid) return undefined;

  const roundTrip = paid.loadBit();
  const [protocol, tacExecutor] = [paid.loadCoins(), paid.loadCoins()];
  return { roundTrip, protocol, tacExecutor, tonExecutor: roundTrip ? paid.loadCoins() : 0n };
}
