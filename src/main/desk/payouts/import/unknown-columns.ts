// A column that Waybill does not read may still change what a row means. Its cells show whether it does.

import { parseAmount } from '../../../../shared/amount.ts';
import { FAMILIES } from '../../../../shared/families/registry.ts';
import { quoted } from '../../../../shared/parsed.ts';
import { type Problem, rowProblem } from '../../../../shared/problem.ts';
import type { Row } from '../../../../shared/transfer.ts';
import { fitsToken, readWritten } from '../../../../shared/written-amount.ts';
import { type Catalog, familyOf, pickChain, pickToken } from '../../model/catalog.ts';
import { cached, type NameFinder, nameFinder, wordsOf } from './assets-named.ts';
import { isFutureDate } from './dates.ts';
import type { Entry } from './sheet.ts';

/** `topic` is the header as lower-case words. */
type Cell = { topic: string; text: string; row: Row };
type Context = { catalog: Catalog; findNames: NameFinder; now: Date };

/** Returns how the cell conflicts with its row, as the end of a sentence, or null. */
type Rule = (cell: Cell, context: Context) => string | null;

const CHAIN_TOPIC = /\b(network|chain|blockchain)\b/;
const DATE_TOPIC = /\b(date|day|time|timestamp|start|end|due|until|when|at|on|scheduled?)\b/;
const SCHEDULE_TOPIC = /\b(vest\w*|cliff|duration|unlock|frequency|recurr\w+|instal+ments?)\b/;
const MEMO_TOPIC = /\b(memo|tag|comment|message|uid|payment id)\b/;
const PAID_TOPIC = /\b(paid|sent|settled|executed|done|completed|processed)\b/;
const HASH_TOPIC = /\b(tx|txn|txid|txhash|hash)\b/;
const GO_AHEAD_TOPIC = /^(is |to )?(approved|approve|pay|include|send|active)$/;

const PAID =
  /^(already |fully |part(ial)?ly )?(paid|sent|settled|executed|done|completed?|processed|transferred|delivered|success(ful)?|succeeded|bezahlt|pagado|payé|оплачено)(?!\p{L})/iu;
/** "Sent by post" is about the payment only under a header that gives its status. */
const MANNER = /^\p{L}+ (by|to) /iu;
const STATUS_TOPIC = /\b(status|state|stand|estado)\b/;
/** Hex, a Solana signature, or an explorer's link. */
const HASH =
  /(?<![\da-f]|\d:)[\da-f]{64}(?![\da-f])|\b[1-9a-z]{86,88}\b|^https?:\/\/\S+\/(tx|transaction)\//i;
const WITHHELD =
  /^(cancell?ed|rejected|declined|void(ed)?|(on )?hold|skip(ped)?|duplicate|disputed|not approved|(do not|don.t) (pay|send))\b/i;
const NO = /^(no?|false|0+([.,]0+)?|none|never|once|one.(off|time)|n\/?a|[-–—])$/i;
const NOT_YET = /^(not\b.*|unpaid|pending|open|due|tbd)$/i;
const JOINING_WORD = /^(on|via|in|network|chain|token)$/i;

const RULES: readonly Rule[] = [otherChain, otherUnit, notToday, exchangeMemo, paid, withheld];

/**
 * Returns a function that finds a row's errors. Each lasts until its column is mapped or ignored.
 */
export function unknownColumnChecker(
  catalog: Catalog,
  now: Date,
): (entry: Entry, row: Row) => Problem[] {
  const context = { catalog, findNames: nameFinder(catalog), now };
  const topicOf = cached((header) => wordsOf(header).join(' ').toLowerCase());

  return ({ unknown = [] }, row) =>
    unknown.flatMap(({ header, text }) => {
      const cell = { topic: topicOf(header), text, row };
      const change = RULES.map((rule) => rule(cell, context)).find(Boolean);
      if (!change) return [];

      const message =
        `${quoted(header)} says ${quoted(text)}, ${change}. Waybill does not read that column. ` +
        `Correct the row, or say what to do with the column (--column ${quoted(`${header}=ignore`)}).`;
      return rowProblem(row, 'column_matters', message, header);
    });
}

function otherChain({ topic, text, row }: Cell, { catalog, findNames }: Context): string | null {
  const isOwn = (name: string): boolean => {
    const chain = pickChain(name, catalog);
    return 'value' in chain && (chain.value === row.chain || chain.value === row.fromChain);
  };
  const { chains } = namesIn(text, CHAIN_TOPIC.test(topic) ? 'chain' : 'unit', findNames);
  const named = chains.length === 0 && CHAIN_TOPIC.test(topic) && isName(text) ? [text] : chains;

  return named.every(isOwn) ? null : `and the row pays on ${row.chain}`;
}

/** A chain's name or id, and not a "Network fee" of 0.25 or an "On chain" of yes. */
function isName(text: string): boolean {
  return (
    /^(\p{L}[\p{L}\d :-]{2,}|[1-9]\d*)$/u.test(text) &&
    !NO.test(text) &&
    !/^(yes|true)$/i.test(text)
  );
}

function otherUnit({ topic, text, row }: Cell, { catalog, findNames }: Context): string | null {
  const isStable = catalog[row.chain]?.tokens[row.token]?.kind === undefined;
  const fits = (unit: string): boolean => {
    const token = pickToken(unit, row.chain, catalog);
    return 'value' in token
      ? token.value === row.token || token.value === row.fromToken
      : fitsToken(unit, row.token, isStable);
  };

  // "€1,100" beside 1,200 USDC is the price before conversion. "€1,200" shows that there was none.
  const written = readWritten(text);
  const isSameNumber = [written?.point, written?.comma].some((number) => {
    const amount = number && parseAmount(number, row.decimals);
    return amount && 'value' in amount && amount.value === row.amount;
  });
  const { units } = isSameNumber
    ? findNames(written?.unit ?? topic.toUpperCase(), 'unit')
    : namesIn(text, CHAIN_TOPIC.test(topic) ? 'chain' : 'unit', findNames);

  return units.every(fits) ? null : `and the row pays ${row.token}`;
}

/** What a cell names, if that is all it does. In a sentence, only what follows "on", "via" or "in" counts. */
function namesIn(
  text: string,
  prefer: 'chain' | 'unit',
  findNames: NameFinder,
): ReturnType<NameFinder> {
  const whole = findNames(text, prefer);
  if (whole.rest.every((word) => JOINING_WORD.test(word))) return whole;

  const after = (pattern: RegExp): string => pattern.exec(text)?.[1] ?? '';
  return {
    ...whole,
    chains: findNames(after(/\b(?:on|via) (\S+)/i), 'chain').chains,
    units: findNames(after(/\bin (\S+)/i), 'unit').units,
  };
}

function notToday({ topic, text }: Cell, { now }: Context): string | null {
  if (isFutureDate(text, DATE_TOPIC.test(topic), now))
    return 'which is in the future, and the row would be paid in full today';
  return SCHEDULE_TOPIC.test(topic) && !NO.test(text)
    ? 'and the row would be paid in full today, once'
    : null;
}

function exchangeMemo({ topic, text, row }: Cell, { catalog }: Context): string | null {
  const listing = catalog[row.chain];
  return listing &&
    FAMILIES[familyOf(listing)].carriesComment &&
    MEMO_TOPIC.test(topic) &&
    row.riders?.comment !== text
    ? 'which would not be sent. An exchange credits a deposit by its comment'
    : null;
}

function paid({ topic, text }: Cell): string | null {
  const isYes = !NO.test(text) && !NOT_YET.test(text);
  const isMarked =
    (PAID_TOPIC.test(topic) && !/\b(by|to|for|from|be|in)\b/.test(topic)) || HASH_TOPIC.test(topic);

  const saysPaid = PAID.test(text) && (STATUS_TOPIC.test(topic) || !MANNER.test(text));

  return saysPaid || HASH.test(text) || (isMarked && isYes)
    ? 'so the row may have been paid already'
    : null;
}

function withheld({ topic, text }: Cell): string | null {
  return WITHHELD.test(text) || (GO_AHEAD_TOPIC.test(topic) && NO.test(text))
    ? 'so the row may not be meant to be paid'
    : null;
}
