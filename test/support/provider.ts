// Makes a practice chain's node behave like a hosted provider's, in front of a much longer chain.
import { setTimeout as sleep } from 'node:timers/promises';
import { keccak256, numberToHex } from 'viem';
import { type Meddler, RawReply, rpcError, rpcResult } from './proxy.ts';

export type Provider = {
  latencyMs: number;
  perSecond: number;
  /** The most blocks that a log query may span. */
  logRange: number;
  /** How many blocks back it keeps state. anvil itself keeps 160 of the real ones. */
  stateBlocks: number;
  refused: number;
  /** Puts so many empty blocks after the latest one. anvil would take minutes to mine them. */
  insertBlocks(count: number, after: number): void;
  meddle: Meddler;
};

/** Where each method names its block. */
const BLOCK_PARAM: Record<string, number> = {
  eth_getBlockByNumber: 0,
  eth_call: 1,
  eth_estimateGas: 1,
  eth_getBalance: 1,
  eth_getCode: 1,
  eth_getTransactionCount: 1,
  eth_simulateV1: 1,
  eth_getProof: 2,
  eth_getStorageAt: 2,
};

export function createProvider(settings: Partial<Provider> = {}): Provider {
  const gaps: { after: number; count: number }[] = [];
  let served: number[] = [];
  let head = 0;

  const shown = (real: number): number =>
    gaps.reduce((number, { after, count }) => (real > after ? number + count : number), real);

  /** The real block at or before a shown one. */
  function real(number: number): number {
    let left = number;
    for (const { after, count } of gaps) if (left > after) left = Math.max(after, left - count);
    return left;
  }

  function renumbered(value: any): any {
    if (Array.isArray(value)) return value.map(renumbered);
    if (!value?.blockNumber) return value;

    const blockNumber = numberToHex(shown(Number(value.blockNumber)));
    return { ...value, blockNumber, ...(value.logs && { logs: renumbered(value.logs) }) };
  }

  const logs: Meddler = async (request, forward) => {
    const [filter] = request.params;
    const [from, to] = [Number(filter.fromBlock), Number(filter.toBlock)];
    if (to - from >= provider.logRange)
      return rpcError(request, `query exceeds max block range ${provider.logRange}`, -32602);

    const [first, last] = [real(from - 1) + 1, real(to)];
    if (first > last) return rpcResult(request, []);

    const range = { fromBlock: numberToHex(first), toBlock: numberToHex(last) };
    const reply = await forward({ ...request, params: [{ ...filter, ...range }] });
    return reply.result ? { ...reply, result: renumbered(reply.result) } : reply;
  };

  const answer: Meddler = async (request, forward, path) => {
    const { method, params = [] } = request;
    if (method === 'eth_getLogs') return logs(request, forward, path);

    const place = BLOCK_PARAM[method] ?? -1;
    const asked = /^0x/.test(params[place]) ? Number(params[place]) : null;
    const isBlock = method === 'eth_getBlockByNumber';
    if (asked !== null && !isBlock && asked < head - provider.stateBlocks)
      return rpcError(request, `historical state of block ${asked} is not available`);

    const mapped = asked === null ? params : params.with(place, numberToHex(real(asked)));
    const reply = await forward({ ...request, params: mapped });
    if (!reply.result) return reply;
    if (!isBlock) return { ...reply, result: renumbered(reply.result) };

    const number = shown(Number(reply.result.number));
    head = Math.max(head, number);
    if (asked === null || asked === number)
      return { ...reply, result: { ...reply.result, number: numberToHex(number) } };

    const empty = { number: numberToHex(asked), hash: keccak256(numberToHex(asked)) };
    return { ...reply, result: { ...reply.result, ...empty, transactions: [] } };
  };

  const provider: Provider = {
    latencyMs: 0,
    perSecond: Number.POSITIVE_INFINITY,
    logRange: Number.POSITIVE_INFINITY,
    stateBlocks: Number.POSITIVE_INFINITY,
    refused: 0,
    ...settings,
    insertBlocks: (count, after) => gaps.push({ after, count }),

    async meddle(request, forward, path) {
      const now = performance.now();
      served = served.filter((at) => at > now - 1_000);
      const isOver = served.length >= provider.perSecond;
      if (isOver) provider.refused++;
      else served.push(now);

      if (provider.latencyMs > 0) await sleep(provider.latencyMs);
      if (!isOver) return answer(request, forward, path);

      const body = JSON.stringify(rpcError(request, 'Too Many Requests', 429));
      return new RawReply({ status: 429, type: 'application/json', body });
    },
  };
  return provider;
}
