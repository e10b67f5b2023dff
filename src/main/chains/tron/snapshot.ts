import type { TronChainConfig } from '../../../shared/families/tron.ts';
import type { Head } from '../lag.ts';
import type { NodeCache } from '../node-cache.ts';
import { connectNodes, createOnce, type NodeClient, type Once } from '../node-client.ts';
import { blockSchema, logsProtocol, type TronBlock, walletProtocol } from './node.ts';

/** Tron at about one moment. `final` is the solid block, on which 19 of 27 producers have built. */
export type TronSnapshot = {
  name: string;
  config: TronChainConfig;
  node: NodeClient;
  logs: NodeClient;
  head: Head;
  final: TronBlock;
  once: Once;
};

export function watchTron(
  name: string,
  config: TronChainConfig,
  cache: NodeCache,
): (failFast: boolean) => Promise<TronSnapshot> {
  const { id, jsonRpc, rpc } = config;
  const node = connectNodes(name, config, walletProtocol(id), cache);
  const logs = connectNodes(
    name,
    { ...config, rpc: jsonRpc ?? rpc },
    logsProtocol(id, !jsonRpc),
    cache,
  );

  return async (failFast) => {
    const latest = await node.readHead(failFast);
    const final = await node.ask('walletsolidity/getblock', { detail: false }, blockSchema);

    const head = final.number > latest.number ? final : latest;
    return { name, config, node, logs, head, final, once: createOnce() };
  };
}

export function readBlock({ node, once }: TronSnapshot, number: number): Promise<TronBlock> {
  return once(`block ${number}`, () =>
    node.ask('wallet/getblock', { id_or_num: `${number}`, detail: false }, blockSchema),
  );
}

/** The last block before a time, or else the block `from`. */
export async function blockBefore(chain: TronSnapshot, time: number, from = 0): Promise<number> {
  let [low, high] = [from, chain.head.number];
  if (chain.head.time < time) return high;

  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if ((await readBlock(chain, middle)).time < time) low = middle;
    else high = middle;
  }
  return low;
}
