// anvil only runs code here. It mines nothing: each call is traced, and what the call wrote is
// stored afterwards if the chain keeps it. So a call can be dropped for want of energy.
import { type Address, type Hex, maxUint128, toHex, zeroHash } from 'viem';
import type { Rpc } from '../evm/rpc.ts';
import { USDT } from './addresses.ts';

/** Values by `<address>/<slot>`, where `code` and `nonce` count as slots. */
export type Cells = Record<string, Hex>;

export type Log = { address: Address; topics: Hex[]; data: Hex };

/** With no `to`, it creates a contract. */
export type Message = { from: Address; to?: Address; data: Hex; sun?: number };

export type Trace = {
  isReverted: boolean;
  output: Hex;
  logs: Log[];
  /** Each contract that it entered, once for each time. */
  entered: Address[];
  writes: Cells;
  /** Those of `writes` that were empty before. */
  fresh: string[];
};

export type Vm = {
  /** Changes nothing. It sees `overrides` in place of what is stored. */
  run(message: Message, timeMs: number, overrides?: Cells): Promise<Trace>;
  store(cells: Cells): Promise<void>;
};

type Frame = {
  to?: Address;
  output?: Hex;
  error?: string;
  calls?: Frame[];
  logs?: (Log & { index: Hex })[];
};

type State = Record<string, { code?: Hex; nonce?: number; storage?: Record<string, Hex> }>;
type Override = { balance?: Hex; code?: Hex; nonce?: Hex; stateDiff?: Record<string, Hex> };

export function emptyValueOf(cell: string): Hex {
  if (cell.endsWith('/code')) return '0x';
  return cell.endsWith('/nonce') ? '0x0' : zeroHash;
}

export function createVm(rpc: Rpc): Vm {
  return {
    async run({ from, to, data, sun = 0 }, timeMs, overrides = {}) {
      const call = { from, to, data: to === USDT ? maskAddresses(data) : data, value: toHex(sun) };
      const setting = {
        blockOverrides: { time: toHex(Math.floor(timeMs / 1_000)) },
        stateOverrides: { [from]: { balance: toHex(maxUint128) }, ...byAccount(overrides) },
      };
      const trace = <Result>(tracer: string, tracerConfig: object): Promise<Result> =>
        rpc('debug_traceCall', call, 'latest', { tracer, tracerConfig, ...setting });

      const [top, { pre, post }] = await Promise.all([
        trace<Frame>('callTracer', { withLog: true }),
        trace<{ pre: State; post: State }>('prestateTracer', { diffMode: true }),
      ]);
      const [before, after] = [cellsOf(pre), cellsOf(post)];

      // A slot that became zero is only in `pre`. And a Tron account has no nonce.
      const cleared = Object.keys(before).filter((cell) => cell.includes('/0x'));
      const writes = { ...Object.fromEntries(cleared.map((cell) => [cell, zeroHash])), ...after };
      delete writes[`${from}/nonce`];

      return {
        isReverted: top.error !== undefined,
        output: top.output ?? '0x',
        logs: logsOf(top)
          .sort((a, b) => Number(a.index) - Number(b.index))
          .map(({ address, topics, data }) => ({ address, topics, data })),
        entered: enteredBy(top),
        writes,
        fresh: Object.keys(writes).filter((cell) => (before[cell] ?? zeroHash) === zeroHash),
      };
    },

    async store(cells) {
      for (const [cell, value] of Object.entries(cells)) {
        const [address, slot] = cell.split('/');
        if (slot === 'code') await rpc('anvil_setCode', address, value);
        else if (slot === 'nonce') await rpc('anvil_setNonce', address, value);
        else await rpc('anvil_setStorageAt', address, slot, value);
      }
    },
  };
}

/** Tether's contract ignores a 0x41 before an address, where today's Solidity would revert. */
function maskAddresses(data: Hex): Hex {
  const words = data
    .slice(10)
    .replace(/.{64}/g, (word) => word.replace(/^0{22}41/, '0'.repeat(24)));
  return `0x${data.slice(2, 10)}${words}`;
}

function logsOf({ error, logs = [], calls = [] }: Frame): NonNullable<Frame['logs']> {
  return error === undefined ? [...logs, ...calls.flatMap(logsOf)] : [];
}

function enteredBy({ to, calls = [] }: Frame): Address[] {
  return [...(to ? [to] : []), ...calls.flatMap(enteredBy)];
}

function cellsOf(state: State): Cells {
  const cells: Cells = {};

  for (const [address, { code, nonce, storage = {} }] of Object.entries(state)) {
    if (code) cells[`${address}/code`] = code;
    if (nonce) cells[`${address}/nonce`] = toHex(nonce);
    for (const [slot, value] of Object.entries(storage)) cells[`${address}/${slot}`] = value;
  }
  return cells;
}

function byAccount(cells: Cells): Record<string, Override> {
  const accounts: Record<string, Override> = {};

  for (const [cell, value] of Object.entries(cells)) {
    const [address = '', slot = ''] = cell.split('/');
    const account = accounts[address] ?? {};
    accounts[address] = account;

    if (slot === 'code' || slot === 'nonce') account[slot] = value;
    else account.stateDiff = Object.assign(account.stateDiff ?? {}, { [slot]: value });
  }
  return accounts;
}
