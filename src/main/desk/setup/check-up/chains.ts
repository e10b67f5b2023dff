import { zeroAddress } from 'viem';
import { assetsOn } from '../../../../shared/assets.ts';
import { must } from '../../../../shared/collections.ts';
import { evmChain, requireChain } from '../../../../shared/config.ts';
import type { Check } from '../../../../shared/doctor.ts';
import { failed, passed, warning } from '../../../../shared/doctor.ts';
import { failureIn, messageOf, RefusedError } from '../../../../shared/errors.ts';
import { FAMILIES } from '../../../../shared/families/registry.ts';
import { counted, DAY_MS } from '../../../../shared/words.ts';
import { readTokenTransfers } from '../../../chains/evm/logs.ts';
import { blockBefore } from '../../../chains/evm/mined.ts';
import type { Snapshot } from '../../../chains/evm/snapshot.ts';
import type { ChainViews } from '../../../chains/views.ts';
import { codeProbe } from '../../../rails/kit/checks.ts';
import type { Desk } from '../../model/desk.ts';
import { checkDecimals } from '../../payouts/plan/decimals.ts';
import { listedSymbolOf, networkOfChain } from '../../presets/init.ts';
import { snapshotFromNode } from '../settings/health.ts';
import { hostOf } from '../settings/view.ts';
import { check, runProbe } from './verdicts.ts';

const NOTABLE_DRIFT_SECONDS = 60;
/** A transfer's last moment to be sent is this close to its deadline. */
const UNSAFE_DRIFT_SECONDS = 300;

const OLD_LOGS_SECONDS = (2 * DAY_MS) / 1000;

/** Each node is asked by itself, since failover could later hand a payment to any of them. */
export function checkNodes({ config }: Desk, chain: string): Promise<Check> {
  return check(`${chain} nodes`, { chain }, async () => {
    const { id, rpc } = must(config.chains[chain]);

    // Real money in a home that calls itself something else would escape mainnet's safeguards.
    const network = networkOfChain(id);
    if (network && network !== config.network) {
      return failed(`Chain ${id} is of ${network}, and this is a ${config.network} home.`);
    }

    const answers = await Promise.allSettled(
      rpc.map((url) => snapshotFromNode(config, chain, url)),
    );
    const errors = answers.flatMap((answer, index) =>
      answer.status === 'rejected' ? { host: hostOf(must(rpc[index])), error: answer.reason } : [],
    );
    if (errors.length === 0) return passed(`Chain ${id}, on ${counted(rpc.length, 'node')}.`);

    const isUnsafe =
      errors.length === rpc.length || errors.some(({ error }) => error instanceof RefusedError);
    const words = errors.map(({ host, error }) => `${host}: ${messageOf(error)}`).join(' ');
    return (isUnsafe ? failed : warning)(words);
  });
}

/** Some providers serve only the last few blocks for free. A refund is followed for days. */
export function checkOldLogs({ config }: Desk, views: ChainViews, chain: string): Promise<Check>[] {
  const settings = evmChain(config, chain);
  if (!settings) return [];

  return [
    check(`${chain} logs`, { chain }, async () => {
      const snapshot = await views({ chain });
      const block = await blockBefore(snapshot, snapshot.head.time - OLD_LOGS_SECONDS);
      const query = {
        tokens: Object.values(settings.tokens).map(({ address }) => address),
        side: 'from' as const,
        holders: [zeroAddress],
        blocks: [block],
      };

      const asked = settings.rpc.map(async (url) => {
        const failure = await failureIn(async () =>
          readTokenTransfers((await snapshotFromNode(config, chain, url)) as Snapshot, query),
        );
        return failure === null ? [] : `${hostOf(url)}: ${failure}`;
      });
      const errors = (await Promise.all(asked)).flat();
      if (errors.length === 0)
        return passed(`Logs from two days back are served, at block ${block}.`);

      return errors.length < settings.rpc.length
        ? warning(`Not every node serves logs from two days back. ${errors.join(' ')}`)
        : failed(
            `No node serves logs from two days back, so refunds could not be followed. ${errors.join(' ')}`,
          );
    }),
  ];
}

/** Tron serves logs apart from its other calls, and a node may have that service turned off. */
export function checkLogService(
  { config }: Desk,
  views: ChainViews,
  chain: string,
): Promise<Check>[] {
  if (requireChain(config, chain).kind !== 'tron') return [];

  return [
    check(`${chain} logs`, { chain }, async () => {
      const { chain: snapshot, adapter } = await views.open({ chain });
      return (await adapter.missingFeatures(snapshot)).includes('logs')
        ? failed(
            `No JSON-RPC service answers for logs, so an account's history could not be checked. Use a node that serves /jsonrpc, or set chains.${chain}.jsonRpc.`,
          )
        : passed('Its JSON-RPC service for logs answers.');
    }),
  ];
}

export function checkClock(
  { config, now }: Desk,
  views: ChainViews,
  chain: string,
): Promise<Check>[] {
  // The practice network's clock is moved on purpose.
  if (config.network === 'practice') return [];

  return [
    check(`${chain} clock`, { chain }, async () => {
      const { head } = await views.any({ chain });
      const ahead = Math.round(head.time - now().getTime() / 1000);
      const drift = Math.abs(ahead);

      const words = `Its latest block is ${drift} s ${ahead > 0 ? 'ahead of' : 'behind'} this machine's clock.`;
      if (drift <= NOTABLE_DRIFT_SECONDS) return passed(words);
      return (drift > UNSAFE_DRIFT_SECONDS ? failed : warning)(
        `${words} The node lags, or the clock is wrong.`,
      );
    }),
  ];
}

export function checkContracts(
  { config }: Desk,
  views: ChainViews,
  chain: string,
): Promise<Check>[] {
  const { multicall, batchPublisher, gasFeed, ens, markets } = evmChain(config, chain) ?? {};
  const ofMarkets = Object.entries(markets ?? {}).map(
    ([id, { address }]) => [id, address] as const,
  );

  // A plan that needs one of these finds it missing by itself, and other payments can do without.
  const optional = [...Object.entries({ batchPublisher, gasFeed, ens }), ...ofMarkets];
  return [
    ...(multicall ? [codeProbe(views, { chain }, 'multicall', multicall, failed)] : []),
    ...optional.flatMap(([name, at]) => (at ? codeProbe(views, { chain }, name, at, warning) : [])),
  ].map(runProbe);
}

export function checkTokens({ config }: Desk, views: ChainViews, chain: string): Promise<Check>[] {
  const assets = assetsOn(chain, requireChain(config, chain)).filter(({ kind }) => kind !== 'nft');

  return assets.map((asset) => {
    const { token, family } = asset;

    return check(`${chain} ${token}`, { chain, token }, async () => {
      const [error] = await checkDecimals(views, [asset]);
      if (error) return failed(error.message);

      const decimals = `It has ${asset.decimals} decimals`;
      if (asset.address === FAMILIES[family].nativeCoin.address) return passed(`${decimals}.`);

      const { chain: snapshot, adapter } = await views.open(asset);
      const symbol =
        (await adapter.symbol(snapshot, asset.address)) ??
        (family === 'solana' && listedSymbolOf(asset.address));
      if (!symbol)
        return (adapter.symbolMayBeOffChain ? passed : warning)(
          `${decimals}, and no symbol on chain.`,
        );
      return stemOf(symbol) === stemOf(token)
        ? passed(`${decimals}, and the symbol ${symbol}.`)
        : failed(`The configuration calls ${asset.address} ${token}, but its symbol is ${symbol}.`);
    });
  });
}

/** A bridged token's symbol is the original's plus a suffix, as in USDT0 and USDC.e. */
function stemOf(symbol: string): string {
  return symbol.toUpperCase().replace(/(0|\.E)$/, '');
}
