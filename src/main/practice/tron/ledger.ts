// All that the chain holds. Each change is appended to one file as it is made, so a kill loses none.
import { appendFileSync } from 'node:fs';
import type { Address, Hex } from 'viem';
import { readIfPresent } from '../../disk.ts';
import { type Blocks, createBlocks, type Run } from './blocks.ts';
import type { Energy, Usage } from './resources.ts';
import { type Cells, emptyValueOf, type Log } from './vm.ts';
import type { Result, Transaction } from './wire.ts';

export type Permission = { threshold: number; keys: { address: Address; weight: number }[] };

export type Account = {
  sun: number;
  createdMs: number;
  /** When it last sent a transaction. */
  operatedMs?: number;
  freeBandwidth?: Usage;
  stakedEnergy?: number;
  energy?: Usage;
  /** Without these, its own key controls it. */
  permissions?: { owner: Permission; active: Permission };
};

export type Receipt = {
  result: Result;
  /** All the TRX that was burnt, in sun. */
  fee: number;
  bandwidth: { usage: number; fee: number };
  /** `usage` is the staked part. */
  energy?: Energy & { usage: number; fee: number };
  output: Hex;
  logs: Log[];
};

export type Landed = { transaction: Transaction; receipt: Receipt; block: number; timeMs: number };

export type Changes = { accounts?: Record<Address, Account>; cells?: Cells };

/** Without `landed`, changes replace the latest values as if those had always been so. */
type Entry = Changes & { run?: Run; landed?: Landed };

export type Ledger = {
  blocks: Omit<Blocks, 'add' | 'include'>;
  /** In order. */
  landed: readonly Landed[];
  find(id: string): Landed | undefined;
  account(address: Address, block?: number): Account | undefined;
  codeAt(address: Address): Hex | undefined;
  cells(): Cells;
  /** The values at `block` of the cells that were written since. */
  cellsAt(block: number): Cells;
  record(entry: Entry): void;
};

type History<Value> = Map<string, { block: number; value: Value }[]>;

export function openLedger(path: string | undefined): Ledger {
  const blocks = createBlocks();
  const landed: Landed[] = [];
  const byId = new Map<string, Landed>();
  const accounts: History<Account> = new Map();
  const cells: History<Hex> = new Map();

  function enter(entry: Entry): void {
    if (entry.run) blocks.add(entry.run);
    if (entry.landed) {
      landed.push(entry.landed);
      blocks.include(entry.landed.block, entry.landed);
      byId.set(entry.landed.transaction.id, entry.landed);
    }
    write(accounts, entry.accounts, entry.landed?.block);
    write(cells, entry.cells, entry.landed?.block);
  }

  for (const entry of path ? readEntries(path) : []) enter(entry);

  const cellsWhere = (block: number, isWanted: (latest: number) => boolean): Cells =>
    Object.fromEntries(
      [...cells]
        .filter(([, versions]) => isWanted(versions.at(-1)?.block ?? 0))
        .map(([cell]) => [cell, read(cells, cell, block) ?? emptyValueOf(cell)]),
    );

  return {
    blocks,
    landed,
    find: (id) => byId.get(id),
    account: (address, block) => read(accounts, address, block),
    codeAt: (address) => read(cells, `${address}/code`),
    cells: () => cellsWhere(Infinity, () => true),
    cellsAt: (block) => cellsWhere(block, (latest) => latest > block),

    record(entry) {
      if (path) appendFileSync(path, `\n${JSON.stringify(entry)}`);
      enter(entry);
    },
  };
}

function read<Value>(history: History<Value>, key: string, block = Infinity): Value | undefined {
  return history.get(key)?.findLast((version) => version.block <= block)?.value;
}

function write<Value>(
  history: History<Value>,
  values: Record<string, Value> | undefined,
  block: number | undefined,
): void {
  for (const [key, value] of Object.entries(values ?? {})) {
    const versions = history.get(key) ?? [];
    versions.push({ block: block ?? versions.at(-1)?.block ?? 0, value });
    history.set(key, versions);
  }
}

function readEntries(path: string): Entry[] {
  return (readIfPresent(path)?.toString().split('\n') ?? []).flatMap((line) => {
    try {
      return JSON.parse(line);
    } catch {
      // A line that a crash cut short was never shown to anybody.
      return [];
    }
  });
}
