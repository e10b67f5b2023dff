// The chain, token or currency that a column's header names for every row under it.
import { quoted } from '../../../../shared/parsed.ts';
import type { Reading } from '../../../../shared/reading.ts';
import type { NameFinder } from './assets-named.ts';
import { bare, type Meaning, meaningOf, unitOf } from './columns.ts';
import type { Stated } from './sheet.ts';

/** These words mean any EVM address as often as Ethereum itself. Mapping the column says which. */
const ETHEREUM = /\b(eth|ethereum|erc-?20)\b/gi;

/** As in "Wallet (Arbitrum)", "USDT address", "Amount EUR" or "Amount (USDC on Base)". */
export function statedBy(
  header: string,
  column: Meaning | undefined,
  findNames: NameFinder,
  { columns = {} }: Reading,
): { stated: Stated[]; denomination?: string | undefined } {
  const meaning = column === 'invoice_amount' ? 'amount' : column;
  if (meaning !== 'recipient' && meaning !== 'amount' && meaning !== 'token') return { stated: [] };
  const as = (column: Stated['column'], texts: string[]): Stated[] =>
    texts.map((text) => ({ column, header, text }));

  // Before the brackets, "Base amount" and "Base currency" name no chain.
  const isMapped = Object.keys(columns).some((name) => bare(name) === bare(header));
  const qualifier =
    meaning === 'recipient'
      ? header.replace(/gnosis safe/i, '').replace(ETHEREUM, (word) => (isMapped ? '' : word))
      : /([([]|\bon\b).*/i.exec(header)?.[0];
  const { chains, units } = findNames(qualifier ?? '', meaning === 'amount' ? 'unit' : 'chain');
  // Under "Wallet (Base or Arbitrum)", each row has to name its chain.
  const stated = as('chain', chains.length === 1 ? chains : []);

  if (meaning === 'token') return { stated };
  if (meaning === 'recipient')
    return { stated: [...stated, ...as('token', units.length === 1 ? units : [])] };

  const [unit] = findNames(header, 'unit').units;
  return { stated, denomination: chains.length > 0 ? unit : (unitOf(header) ?? unit) };
}

/** Ends the error about a header that a row contradicts. */
export function adviceOn(header: string): string {
  return header.search(ETHEREUM) >= 0 && meaningOf(header) === 'recipient'
    ? `. If it means any EVM address, map the column (--column ${quoted(`${header}=recipient`)})`
    : '';
}
