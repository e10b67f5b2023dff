import { Address, Cell, type Transaction, type TupleItem, TupleReader } from '@ton/core';
import { z } from 'zod';
import type { TonChainConfig } from '../../../shared/families/ton.ts';
import type { TonAddress } from '../../../shared/families/ton-address.ts';
import type { Head } from '../lag.ts';
import type { NodeCache } from '../node-cache.ts';
import { type Ask, connectNodes, createOnce, type Once } from '../node-client.ts';
import { tonProtocol } from './node.ts';

/**
 * A view of TON at about one moment. Toncenter cannot read at a block, so each request is made once
 * and cached. A masterchain block is final, so `head` and `final` are the same.
 */
export type TonSnapshot = {
  name: string;
  config: TonChainConfig;
  node: Ask;
  head: Head;
  final: Head;
  once: Once;
  /** Transactions by hash. They never change, so this outlasts the snapshot. */
  parsed: Map<string, Transaction>;
};

/** All of it is from one block, whose time is `time`. */
export type AccountState = {
  state: 'active' | 'uninitialized' | 'frozen';
  balance: bigint;
  code: Buffer | null;
  data: Buffer | null;
  last: { lt: bigint; hash: string };
  block: number;
  time: number;
};

export const integer = z.union([z.string().regex(/^-?\d+$/), z.int()]).transform(BigInt);
const bytes = z.string().transform((text) => (text === '' ? null : Buffer.from(text, 'base64')));

const stateSchema = z
  .object({
    state: z.enum(['active', 'uninitialized', 'frozen']),
    balance: integer,
    code: bytes,
    data: bytes,
    last_transaction_id: z.object({ lt: integer, hash: z.string() }),
    block_id: z.object({ seqno: z.int() }),
    sync_utime: z.int(),
  })
  .transform(({ last_transaction_id: last, block_id, sync_utime: time, ...rest }) => ({
    ...rest,
    last,
    block: block_id.seqno,
    time,
  }));

const headSchema = stateSchema.transform(({ block, time }) => ({ number: block, time }));

const resultSchema = z.object({ exit_code: z.int(), stack: z.array(z.array(z.unknown())) });

/** Any address will do to learn the time. */
const NOWHERE = `0:${'0'.repeat(64)}`;

export function watchTon(
  name: string,
  config: TonChainConfig,
  cache: NodeCache,
): (failFast: boolean) => Promise<TonSnapshot> {
  const protocol = tonProtocol(config.id, [
    'getAddressInformation',
    { address: NOWHERE },
    headSchema,
  ]);
  const { ask: node, readHead } = connectNodes(name, config, protocol, cache);
  const parsed = new Map<string, Transaction>();

  return async (failFast) => {
    const head = await readHead(failFast);
    return { name, config, node, head, final: head, once: createOnce(), parsed };
  };
}

export function canonical(address: Address | string): TonAddress {
  return (typeof address === 'string' ? Address.parse(address) : address).toString({
    bounceable: true,
    testOnly: false,
  });
}

export function readState({ node, once }: TonSnapshot, address: TonAddress): Promise<AccountState> {
  return once(`state ${address}`, () => node('getAddressInformation', { address }, stateSchema));
}

/** Null where the contract lacks the method, fails in it, or does not exist. */
export async function tryGet(
  { node, once }: TonSnapshot,
  address: TonAddress,
  method: string | number,
  args: readonly TupleItem[] = [],
): Promise<TupleReader | null> {
  const params = { address, method, stack: args.map(toWire) };
  const { exit_code, stack } = await once(JSON.stringify(params), () =>
    node('runGetMethod', params, resultSchema),
  );

  return exit_code === 0 || exit_code === 1 ? new TupleReader(stack.map(fromWire)) : null;
}

function toWire(item: TupleItem): [string, string] {
  if (item.type === 'int') return ['num', `${item.value}`];
  if (item.type === 'cell') return ['tvm.Cell', item.cell.toBoc().toString('base64')];
  if (item.type === 'slice') return ['tvm.Slice', item.cell.toBoc().toString('base64')];
  throw new TypeError(`A get-method cannot be given a ${item.type}.`);
}

/** No method that the desk calls answers with a tuple. Toncenter writes null as an empty list. */
function fromWire([type, value]: readonly unknown[]): TupleItem {
  if (type === 'num' && typeof value === 'string') {
    return { type: 'int', value: value.startsWith('-') ? -BigInt(value.slice(1)) : BigInt(value) };
  }

  const cell = z.object({ bytes: z.string() }).safeParse(value).data;
  return cell
    ? { type: type === 'slice' ? 'slice' : 'cell', cell: Cell.fromBase64(cell.bytes) }
    : { type: 'null' };
}
