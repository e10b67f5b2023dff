import { quoted } from '../../../../shared/parsed.ts';
import type { Findings } from '../../../../shared/problem.ts';
import { COLUMNS, type Column, type Reading } from '../../../../shared/reading.ts';
import { listed } from '../../../../shared/words.ts';
import { badFile, type Foreign, unknownColumn } from './sheet.ts';

export type Meaning = Column | Foreign;

/** `unknown` is the indexes of the columns that are not read, though nobody said to ignore them. */
export type Header = Findings & { meanings: (Meaning | undefined)[]; unknown: number[] };

const SYNONYMS: Partial<Record<Meaning, string>> = {
  recipient:
    'receiver, address, wallet, to, payee, beneficiary, wallet address, recipient address, receiver address, to address, destination address, payee address, crypto address, recipient wallet',
  amount: 'value, quantity, qty, sum, pay amount, payment amount, payout amount, token amount',
  token:
    'currency, asset, symbol, coin, token symbol, token address, payment currency, pay currency, crypto currency',
  chain:
    'network, blockchain, chain id, chain name, payment chain, pay network, destination chain, to chain',
  reference:
    'ref, invoice, invoice number, invoice no, invoice id, payment reference, reference id, reference number, client order id, external id',
  memo: 'note, notes, description, reason, purpose',
  from_chain: 'source chain, origin chain, from network',
  from_token: 'source token, origin token',
  comment: 'tag, destination tag',
  denomination: 'denomination currency',
  pay_date: 'payday',
  token_type: '',
};

/**
 * Used only if no column has one of the synonyms above. A token's name often sits beside its
 * address.
 */
const WEAK_SYNONYMS: Partial<Record<Meaning, string>> = {
  token:
    'asset symbol, asset name, asset code, token name, coin symbol, coin name, currency code, currency symbol, ticker, stablecoin, payment token, payout token, payout currency',
  chain:
    'network name, network id, payment network, payout network, payout chain, destination network',
  comment:
    'memo/tag, tag/memo, memo (tag), tag (memo), memo or tag, memo/comment, comment/memo, memo id, deposit memo, exchange memo, destination memo, address tag',
  name: 'full name, payee name, recipient name, beneficiary name, employee, employee name, vendor',
  category: 'cost center, cost centre, department',
};

const MEANINGS = new Map<string, Meaning>([
  ...COLUMNS.map((column) => [bare(column), column] as const),
  ...byName(SYNONYMS),
]);
const WEAK_MEANINGS = new Map(byName(WEAK_SYNONYMS));

function byName(synonyms: Partial<Record<Meaning, string>>): [string, Meaning][] {
  return Object.entries(synonyms).flatMap(([meaning, names]) =>
    [meaning, ...names.split(', ').filter(Boolean)].map((name): [string, Meaning] => [
      bare(name),
      meaning as Meaning,
    ]),
  );
}

/** `From chain`, `fromChain` and `FROM_CHAIN` are one name. */
export function bare(name: string): string {
  return name.toLowerCase().replace(/[\s\p{Cf}_.:*#/()-]/gu, '');
}

function split(name: string): { name: string; unit: string | undefined } {
  const [, before, unit] = /^([^([]{1,60})[([]([^()[\]]{1,20})[)\]]\s*\*?$/.exec(name) ?? [];
  const isRemark = /^(required|optional)$/i.test(unit ?? '');
  return { name: before ?? name, unit: isRemark ? undefined : unit?.trim() };
}

export function meaningOf(name: string): Meaning | undefined {
  if (name.length > 100) return undefined;

  const key = keyOf(name);
  return MEANINGS.get(key) ?? WEAK_MEANINGS.get(key);
}

function keyOf(name: string): string {
  return WEAK_MEANINGS.has(bare(name)) ? bare(name) : bare(split(name).name);
}

/** What an amount's header gives in brackets, as in "Amount (USDC)". */
export function unitOf(name: string): string | undefined {
  return split(name).unit;
}

/** The meaning of each header or key, with the person's own mapping applied. */
export function meaningsOf(
  names: readonly string[],
  { columns = {}, token, chain }: Reading,
): (Meaning | 'ignore' | undefined)[] {
  const said = new Map(Object.entries(columns).map(([name, column]) => [bare(name), column]));
  const given = names.map((name, index) =>
    said.size > 0 ? said.get(bare(headerOf(name, index))) : undefined,
  );
  const taken = new Set<string | undefined>(given);

  // A column that a person has mapped wins over any other with a matching name.
  const meanings = names.map((name, index) => {
    const meaning = MEANINGS.get(keyOf(name));
    return given[index] ?? (taken.has(meaning) ? undefined : meaning);
  });

  for (const [index, name] of names.entries()) {
    const weak = WEAK_MEANINGS.get(keyOf(name));
    // A weak synonym yields to a flag, but its cells are still checked for contradicting the flag.
    const isGiven = (weak === 'token' && token) || (weak === 'chain' && chain);
    if (weak && !isGiven && !meanings.includes(weak)) meanings[index] ??= weak;
  }
  return meanings;
}

export function looksLikeHeader(names: readonly string[]): boolean {
  const meanings = names.map(meaningOf);
  return lackedBy(meanings).length === 0;
}

/** A name can stand for a recipient, and an invoice for an amount. */
export function lackedBy(meanings: readonly (Meaning | undefined)[]): ('recipient' | 'amount')[] {
  return (
    [
      ['recipient', 'name'],
      ['amount', 'invoice_amount'],
    ] as const
  ).flatMap(([column, other]) =>
    meanings.includes(column) || meanings.includes(other) ? [] : column,
  );
}

/** `isUsed` tells whether any row has something under a header, by its index. */
export function readHeader(
  line: number,
  names: readonly string[],
  isUsed: (index: number) => boolean,
  reading: Reading,
): Header {
  const said = meaningsOf(names, reading);
  const isSafes = names.some((name) => bare(name) === 'tokenaddress');

  // A memo moves no money, so two memo columns are not an error: the first is used. So with names
  // and categories.
  const named = names.findIndex((name, index) => bare(name) === 'memo' && said[index] === 'memo');
  const memo = named < 0 ? said.indexOf('memo') : named;

  const meanings = names.map((name, index) => {
    const meaning = said[index] ?? (isSafes && bare(name) === 'id' ? 'nft_id' : undefined);
    const isSpare =
      meaning === 'memo'
        ? index !== memo
        : (meaning === 'name' || meaning === 'category') && index !== said.indexOf(meaning);
    return meaning === 'ignore' || isSpare ? undefined : meaning;
  });

  const errors = [...Map.groupBy(names.keys(), (index) => meanings[index])].flatMap(
    ([meaning, indexes]) => {
      if (!meaning || indexes.length < 2) return [];

      const rivals = listed(indexes.map((index) => quoted(names[index] ?? '')));
      return badFile(
        line,
        `There is more than one ${meaning} column: ${rivals}. Keep one, or say which it is.`,
        COLUMNS.find((each) => each === meaning),
      );
    },
  );
  const unknown = names.flatMap((name, index) =>
    !meanings[index] && said[index] !== 'ignore' && (name !== '' || isUsed(index)) ? index : [],
  );
  const warnings = unknown.map((index) => unknownColumn(line, headerOf(names[index] ?? '', index)));

  return { meanings, unknown, errors, warnings };
}

/** A column with no name is named by its position. */
export function headerOf(name: string, index: number): string {
  return name.slice(0, 200) || `column ${index + 1}`;
}
