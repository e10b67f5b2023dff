import type { Config } from '../../../../shared/config.ts';
import { requireChain } from '../../../../shared/config.ts';
import { orFailure } from '../../../../shared/errors.ts';
import type { ChainHealth, NodeFeature, NodeHealth } from '../../../../shared/settings.ts';
import { findPublisher } from '../../../chains/evm/publisher.ts';
import { type Head, hasStopped, lags } from '../../../chains/lag.ts';
import { adapterOf } from '../../../chains/registry.ts';
import { type ChainViews, createChains } from '../../../chains/views.ts';
import type { Desk } from '../../model/desk.ts';
import { hostOf } from './view.ts';

type Probed = { host: string } & (
  | { head: Head; finalBlock: number; milliseconds: number; lacks: NodeFeature[] }
  | { failure: string }
);

/** Asks every node by itself, since failover hides one that is down. */
export async function readHealth({ config, chains, now }: Desk): Promise<ChainHealth[]> {
  const views = chains.failFast().views();

  const probed = await Promise.all(
    Object.entries(config.chains).map(async ([chain, { rpc, kind }]) => {
      const [nodes, publisher] = await Promise.all([
        Promise.all(rpc.map((url) => probe(config, chain, url))),
        kind !== 'evm'
          ? null
          : orFailure(async () => (await findPublisher(await views({ chain }))) !== null),
      ]);
      return { chain, nodes, publisher: typeof publisher === 'boolean' ? publisher : null };
    }),
  );

  const headsOf = (nodes: readonly Probed[]): Head[] =>
    nodes.flatMap((node) => ('head' in node ? node.head : []));
  const latest = Math.max(
    now().getTime() / 1000,
    ...probed.flatMap(({ nodes }) => headsOf(nodes).map(({ time }) => time)),
  );

  return probed.map(({ nodes, ...chain }) => ({
    ...chain,
    nodes: nodes.map((node) => judged(node, headsOf(nodes), latest)),
  }));
}

/** The chain as one node sees it. It throws unless the node can serve the desk for that chain. */
export function snapshotFromNode(
  config: Config,
  chain: string,
  url: string,
  failFast = false,
): ReturnType<ChainViews['any']> {
  const alone = { ...requireChain(config, chain), rpc: [url] };
  const chains = createChains({ ...config, chains: { [chain]: alone } });
  return (failFast ? chains.failFast() : chains).views().any({ chain });
}

async function probe(config: Config, chain: string, url: string): Promise<Probed> {
  const found = await orFailure(async () => {
    const snapshot = await snapshotFromNode(config, chain, url, true);
    const adapter = await adapterOf(snapshot.config.kind);

    const askedAt = performance.now();
    await adapter.ping(snapshot);
    const milliseconds = Math.round(performance.now() - askedAt);

    const lacks = await adapter.missingFeatures(snapshot);
    return { head: snapshot.head, finalBlock: snapshot.final.number, milliseconds, lacks };
  });
  return { host: hostOf(url), ...found };
}

/** `latest` is the clock's time, or the newest block's on any chain. */
function judged(node: Probed, heads: readonly Head[], latest: number): NodeHealth {
  if ('failure' in node) return { host: node.host, trouble: node.failure };

  const { head, ...rest } = node;
  return { ...rest, block: head.number, behind: lags(head, heads) || hasStopped(head, latest) };
}
