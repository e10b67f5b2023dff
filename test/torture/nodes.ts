// What a round's EVM nodes are like at all times, faults or none.
import { parseEther, parseGwei } from 'viem';
import { createProvider } from '../support/provider.ts';
import { type Meddler, onMethod, RawReply, rpcError } from '../support/proxy.ts';
import {
  feeCap,
  leastTip,
  oneSlot,
  type Rule,
  refusing,
  sizeLimit,
} from '../support/strict-node.ts';
import type { TonDesk } from '../support/ton-desk.ts';
import type { EvmChain } from './faults.ts';

export type Nodes = 'strict' | 'limited';

export const REFUSALS = [
  'refused as too large',
  'refused over the fee cap',
  'refused under the least tip',
  'refused beyond the one slot',
  'refused over the rate limit',
  'refused as too long a log range',
  'header not found',
  'log left out by a lagging index',
] as const;

type Count = (what: (typeof REFUSALS)[number]) => void;

const INDEX_LAG = 3n;

/** The first stands nearest to the desk. */
export function inSeries(...meddlers: Meddler[]): Meddler {
  return meddlers.reduceRight(
    (inner, outer) => (request, forward, path) =>
      outer(
        request,
        (changed = request) => inner(changed, (last = changed) => forward(last), path),
        path,
      ),
    (_, forward) => forward(),
  );
}

/**
 * The practice network's arbitrum has no mempool in any round. The size limit and the fee cap are
 * scaled down, so that one wave exceeds them. Waybill believes no size limit under 8,192 bytes.
 */
export function strictNode(desk: TonDesk, chain: EvmChain, count: Count): Meddler {
  const counted = (what: Parameters<Count>[0], rule: Rule): Meddler =>
    refusing(async (sent) => {
      const words = await rule(sent);
      if (words) count(what);
      return words;
    });

  return inSeries(
    ...{
      arbitrum: [counted('refused as too large', sizeLimit(9_000))],
      ethereum: [
        counted('refused over the fee cap', feeCap(parseEther('0.03'))),
        counted('refused under the least tip', leastTip(parseGwei('25'))),
      ],
      base: [counted('refused beyond the one slot', oneSlot(desk.nonce))],
      tac: [],
    }[chain],
  );
}

export function limitedNode(desk: TonDesk, chain: EvmChain, count: Count): Meddler {
  const provider = createProvider({ perSecond: 40, logRange: 80, stateBlocks: 128 });
  let pinned = 0;

  const rationed: Meddler = async (request, forward, path) => {
    const reply = await provider.meddle(request, forward, path);
    if (reply instanceof RawReply) count('refused over the rate limit');
    if (/max block range/.test(reply.error?.message)) count('refused as too long a log range');
    return reply;
  };

  const balanced: Meddler = (request, forward) => {
    const isPinned = request.params?.some((each: unknown) => /^0x[\da-f]{1,8}$/.test(`${each}`));
    if (!isPinned || ++pinned % 10 > 0) return forward();

    count('header not found');
    return rpcError(request, 'header not found');
  };

  const indexed = onMethod('eth_getLogs', async (_, forward) => {
    const reply = await forward();
    if (!reply.result?.length) return reply;

    const last = (await desk.practice.client(chain).getBlockNumber()) - INDEX_LAG;
    const result = reply.result.filter(({ blockNumber }: any) => BigInt(blockNumber) <= last);
    if (result.length < reply.result.length) count('log left out by a lagging index');
    return { ...reply, result };
  });

  return inSeries(rationed, balanced, indexed);
}
