// What the families' entries in config.json have in common.
import { z } from 'zod';
import { httpUrl } from '../config-fields.ts';

export const chainFields = {
  rpc: z.array(httpUrl).min(1),
  /** Each node's rate limit. By default it is learned from the node's refusals. */
  requestsPerSecond: z.int().positive().optional(),
  /** The books begin after this block, slot, or on TON logical time. */
  booksFrom: z.int().nonnegative().optional(),
  explorer: z.url({ protocol: /^https$/ }).optional(),
};

export const tokenFields = {
  decimals: z.int().min(0).max(36),
  /** Left out, it is a dollar stablecoin, worth as much as any other. An `nft` is a collection. */
  kind: z.enum(['euro', 'volatile', 'nft']).optional(),
};

/** As EURC, EURe and EURC.e. */
export function isEuroSymbol(symbol: string): boolean {
  return /^EUR/i.test(symbol);
}

/** Three characters after a prefix of two, such as `0x`, and the last four. */
export function endsAfterPrefix(address: string): string {
  return `${address.slice(2, 5)}${address.slice(-4)}`.toLowerCase();
}
