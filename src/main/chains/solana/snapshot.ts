import { base58 } from '@scure/base';
import { z } from 'zod';
import type { SolanaChainConfig } from '../../../shared/families/solana.ts';
import { postJsonRpc } from '../json-rpc.ts';
import type { Head } from '../lag.ts';
import type { NodeCache } from '../node-cache.ts';
import {
  connectNodes,
  createOnce,
  type NodeClient,
  type NodeProtocol,
  type Once,
  type Question,
} from '../node-client.ts';
import type { SolanaAccount } from './accounts.ts';

/** Solana at about one moment. `head` is its confirmed slot. Slots are not block heights. */
export type SolanaSnapshot = {
  name: string;
  config: SolanaChainConfig;
  node: NodeClient;
  head: Head;
  final: Head;
  once: Once;
  accounts: Map<string, Promise<SolanaAccount | null>>;
};

export const CLOCK = 'SysvarC1ock11111111111111111111111111111111';
const CLOCK_TIME_OFFSET = 32;

/** No call gives a network's id, so it is known by the start of its genesis hash, as in CAIP-2. */
const NETWORKS = [
  { name: 'mainnet', id: 101, genesis: '5eykt4UsFv8P8NJdTREpY1vzqKqZKvdp' },
  { name: 'testnet', id: 102, genesis: '4uhcVJyU9pJkvQyS88uRDiswHXSCkY3z' },
  { name: 'devnet', id: 103, genesis: 'EtWTRABZaYq6iMfeYKouRu166VU2xqa1' },
];

export const base64Data = z
  .tuple([z.string(), z.literal('base64')])
  .transform(([text]) => Buffer.from(text, 'base64'));

/** A reply that says at which slot it was read. */
export function atSlot<T>(value: z.ZodType<T>): z.ZodType<{ context: { slot: number }; value: T }> {
  return z.object({ context: z.object({ slot: z.int() }), value }) as z.ZodType<{
    context: { slot: number };
    value: T;
  }>;
}

const clockSchema = atSlot(
  z.object({ data: base64Data.refine(({ length }) => length >= CLOCK_TIME_OFFSET + 8) }),
).transform(({ context, value }) => ({
  number: context.slot,
  time: timeInClock(value.data),
}));

export function timeInClock(data: Buffer): number {
  return Number(data.readBigInt64LE(CLOCK_TIME_OFFSET));
}

export function clockAt(commitment: 'confirmed' | 'finalized'): Question<Head> {
  return ['getAccountInfo', [CLOCK, { commitment, encoding: 'base64' }], clockSchema];
}

export function watchSolana(
  name: string,
  config: SolanaChainConfig,
  cache: NodeCache,
): (failFast: boolean) => Promise<SolanaSnapshot> {
  const node = connectNodes(name, config, protocolOf(config.id), cache);

  return async (failFast) => {
    const latest = await node.readHead(failFast);
    const final = await node.ask(...clockAt('finalized'));

    const head = final.number > latest.number ? final : latest;
    return { name, config, node, head, final, once: createOnce(), accounts: new Map() };
  };
}

/** Nodes default to `finalized`. With a least slot, one that lags gives an error and not old data. */
export function confirmed({ head }: SolanaSnapshot): {
  commitment: 'confirmed';
  minContextSlot: number;
} {
  return { commitment: 'confirmed', minContextSlot: head.number };
}

/** A private network is given the first bytes of its genesis hash, as Tron's ids are made. */
export function idOfGenesis(hash: string): number {
  const known = NETWORKS.find(({ genesis }) => hash.startsWith(genesis));
  return known?.id ?? Buffer.from(base58.decode(hash)).readUInt32BE();
}

function protocolOf(id: number): NodeProtocol {
  const otherNetwork = z.string().transform((hash) => {
    const served = NETWORKS.find(({ genesis }) => hash.startsWith(genesis));
    if (served === NETWORKS.find((network) => network.id === id)) return null;
    return served ? `Solana's ${served.name}, whose id is ${served.id}` : 'another network';
  });

  return {
    post: postJsonRpc,
    otherNetwork: ['getGenesisHash', [], otherNetwork],
    head: clockAt('confirmed'),
    // They take 40 requests of one method in ten seconds.
    publishedRate: ({ hostname }) => (hostname.endsWith('.solana.com') ? 4 : undefined),
  };
}
