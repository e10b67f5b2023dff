// The part of java-tron's /jsonrpc that reads logs. Its addresses are 20 bytes, with no 0x41.
import { type Hex, toHex } from 'viem';
import { z } from 'zod';
import { PRACTICE_TRON } from '../../../shared/practice-network.ts';
import type { Ledger } from './ledger.ts';
import type { Log } from './vm.ts';

const MAX_BLOCK_RANGE = 5_000;
const MAX_RESULTS = 10_000;
const MAX_ALTERNATIVES = 1_000;

const INVALID_PARAMS = -32_602;

class RpcError extends Error {
  readonly code: number;

  constructor(code: number, message: string) {
    super(message);
    this.code = code;
  }
}

const callSchema = z.object({
  id: z.unknown(),
  method: z.string(),
  params: z.array(z.unknown()).default([]),
});

function anyOf(one: z.ZodType<string, string>, most = Infinity): z.ZodType<string[]> {
  return z
    .unknown()
    .transform((value) => [value ?? []].flat())
    .pipe(z.array(one).max(most, `exceed max topics: ${most}`));
}

const address = z
  .string()
  .regex(/^0x(41)?[\da-f]{40}$/i, 'invalid address')
  .transform((text) => `0x${text.slice(-40).toLowerCase()}`);
const topic = z
  .string()
  .regex(/^0x[\da-f]{64}$/i, 'invalid topic(s)')
  .toLowerCase();
const tag = z
  .string()
  .regex(/^(latest|earliest|finalized|0x[\da-f]+)$/i, 'Incorrect hex syntax')
  .default('latest');

const filterSchema = z.object({
  fromBlock: tag,
  toBlock: tag,
  address: anyOf(address).default([]),
  topics: z.array(anyOf(topic, MAX_ALTERNATIVES)).max(4, 'topics size should be <= 4').default([]),
});

const METHODS: Record<string, (ledger: Ledger, params: unknown[]) => unknown> = {
  eth_chainId: () => toHex(PRACTICE_TRON.id, { size: 4 }),
  eth_blockNumber: ({ blocks }) => toHex(blocks.head()),
  eth_getLogs: (ledger, [filter]) => getLogs(ledger, filter),
};

export function answerJsonRpc(ledger: Ledger, body: string): unknown {
  let asked: unknown;
  try {
    asked = JSON.parse(body);
  } catch {
    return { jsonrpc: '2.0', id: null, error: { code: -32_700, message: 'JSON parse error' } };
  }
  return Array.isArray(asked) ? asked.map((call) => answer(ledger, call)) : answer(ledger, asked);
}

function answer(ledger: Ledger, asked: unknown): object {
  const call = callSchema.safeParse(asked).data;
  const head = { jsonrpc: '2.0', id: call?.id ?? null };

  try {
    if (!call) throw new RpcError(-32_600, 'invalid request');
    const method = Object.hasOwn(METHODS, call.method) ? METHODS[call.method] : undefined;
    if (!method) throw new RpcError(-32_601, 'method not found');

    return { ...head, result: method(ledger, call.params) };
  } catch (error) {
    if (!(error instanceof RpcError)) throw error;
    return { ...head, error: { code: error.code, message: error.message } };
  }
}

function getLogs({ blocks, landed }: Ledger, asked: unknown): object[] {
  const { data: filter, error } = filterSchema.safeParse(asked);
  if (error) throw new RpcError(INVALID_PARAMS, error.issues[0]?.message ?? 'invalid filter');

  const tags: Record<string, number> = {
    earliest: 0,
    finalized: blocks.solid(),
    latest: blocks.head(),
  };
  const from = tags[filter.fromBlock] ?? Number(filter.fromBlock);
  const to = tags[filter.toBlock] ?? Number(filter.toBlock);

  if (from > to) throw new RpcError(INVALID_PARAMS, 'please verify: fromBlock <= toBlock');
  if (Math.min(to, blocks.head()) - from > MAX_BLOCK_RANGE)
    throw new RpcError(INVALID_PARAMS, `exceed max block range: ${MAX_BLOCK_RANGE}`);

  const allows = (wanted: string[], value: Hex | undefined): boolean =>
    value !== undefined && (wanted.length === 0 || wanted.includes(value));
  const matches = (log: Log): boolean =>
    allows(filter.address, log.address) &&
    filter.topics.every((wanted, index) => allows(wanted, log.topics[index]));

  const inRange = landed.filter(({ block }) => block >= from && block <= to);
  const found = [...Map.groupBy(inRange, ({ block }) => block)].flatMap(([block, all]) =>
    all
      .flatMap(({ transaction, receipt }, index) =>
        receipt.logs.map((log) => ({
          ...log,
          blockHash: `0x${blocks.idOf(block)}`,
          blockNumber: toHex(block),
          transactionHash: `0x${transaction.id}`,
          transactionIndex: toHex(index),
          removed: false,
        })),
      )
      .map((log, index) => ({ ...log, logIndex: toHex(index) }))
      .filter(matches),
  );

  if (found.length > MAX_RESULTS)
    throw new RpcError(-32_005, `query returned more than ${MAX_RESULTS} results`);
  return found;
}
