import type { Address } from 'viem';
import type { Catalog } from '../../src/main/desk/model/catalog.ts';
import type { Vocabulary } from '../../src/main/desk/payouts/import/row.ts';
import { PRACTICE_CHAINS } from '../../src/shared/practice-network.ts';
import { newAddress } from './practice-intents.ts';

export type FileRow = { recipient: Address; amount: string; token: string; chain: string } & Record<
  string,
  string
>;

/** 100 USDC to a new recipient on arbitrum, unless told otherwise. */
export function row(changes: Record<string, string> = {}): FileRow {
  return { recipient: newAddress(), amount: '100', token: 'USDC', chain: 'arbitrum', ...changes };
}

export function rows(count: number, changes: Record<string, string> = {}): FileRow[] {
  return Array.from({ length: count }, () => row(changes));
}

export function csv(all: readonly FileRow[]): string {
  const columns = [...new Set(all.flatMap((each) => Object.keys(each)))];
  const lines = all.map((each) => columns.map((column) => each[column] ?? '').join());
  return `${[columns.join(), ...lines].join('\n')}\n`;
}

/** What a file may name, with no home behind it. */
export function vocabulary(
  catalog: Catalog = PRACTICE_CHAINS,
  names: Record<string, string> = {},
): Vocabulary {
  const payees = Object.entries(names).map(([name, address]) => {
    const addresses = [{ address, chain: null, comment: null, token: null }];
    return [name, { name, category: null, addresses }] as const;
  });
  return { catalog, recipes: [], names: new Map(payees) };
}
