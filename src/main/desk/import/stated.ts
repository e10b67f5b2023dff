// What the headers of the recipient, the amount and the token say of every row under them.
import type { NameFinder } from './assets-named.ts';
import { type Meaning, unitOf } from './columns.ts';
import type { Stated } from './sheet.ts';

/** As in "Wallet (Arbitrum)", "USDT address", "Amount EUR" or "Amount (USDC on Base)". */
export function statedBy(
  header: string,
  meaning: Meaning | undefined,
  findNames: NameFinder,
): { stated: Stated[]; denomination?: string | undefined } {
  if (meaning !== 'recipient' && meaning !== 'amount' && meaning !== 'token') return { stated: [] };
  const as = (column: Stated['column'], texts: string[]): Stated[] =>
    texts.map((text) => ({ column, header, text }));

  // Before the brackets, "Base amount" and "Base currency" name no chain.
  const qualifier = meaning === 'recipient' ? header : /([([]|\bon\b).*/i.exec(header)?.[0];
  const { chains, units } = findNames(qualifier ?? '', meaning === 'amount' ? 'unit' : 'chain');
  // Of "Wallet (Base or Arbitrum)", each row has to say which.
  const stated = as('chain', chains.length === 1 ? chains : []);

  if (meaning === 'token') return { stated };
  if (meaning === 'recipient')
    return { stated: [...stated, ...as('token', units.length === 1 ? units : [])] };

  const [unit] = findNames(header, 'unit').units;
  return { stated, denomination: chains.length > 0 ? unit : (unitOf(header) ?? unit) };
}
