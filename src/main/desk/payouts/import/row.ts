import type { Action, Recipe } from '../../../../shared/actions/action.ts';
import { parseActions } from '../../../../shared/actions/read.ts';
import { parseAddress } from '../../../../shared/address.ts';
import { parseAmount } from '../../../../shared/amount.ts';
import { defined, must } from '../../../../shared/collections.ts';
import { FAMILIES } from '../../../../shared/families/registry.ts';
import { parseComment, parseLabel, withinLength } from '../../../../shared/label.ts';
import { type Parsed, quoted } from '../../../../shared/parsed.ts';
import { type Problem, rowProblem } from '../../../../shared/problem.ts';
import { type Column, REQUIRED_COLUMNS, type Reading } from '../../../../shared/reading.ts';
import type { Row } from '../../../../shared/transfer.ts';
import type { TransferOptions } from '../../../../shared/transfer-options.ts';
import { fitsToken } from '../../../../shared/written-amount.ts';
import { RAIL_NAMES } from '../../../rails/registry.ts';
import { familyOf, type Listing, pickChain, pickName, pickToken } from '../../model/catalog.ts';
import { unknownName } from '../actions/names.ts';
import { errorInAirdrop } from './airdrop.ts';
import { agreed, claimsAbout } from './claims.ts';
import { parsePayDate } from './dates.ts';
import { type Rates, readInvoice } from './invoices.ts';
import { type Book, payeeOf, withPayee } from './payee.ts';
import { parseRecipient, readAddressee } from './recipient.ts';
import { itemError, parseAlso, parseCall, parseItem } from './riders.ts';
import { type Entry, trimmed } from './sheet.ts';

const LONGEST_REFERENCE = 200;
const LONGEST_MEMO = 1_000;

/** Where the token is unknown, an amount is still checked for all that does not depend on it. */
const MOST_DECIMALS = 36;

const BOTH = { error: 'The row has both a recipe and actions. Keep one.' };
const NOTHING_TO_FAIL = { error: 'A fallback is for a row with actions, and this has none.' };

/** All that a row may name. */
export type Vocabulary = Book & {
  recipes: readonly Recipe[];
  rates?: Rates;
  timeZone?: string | undefined;
};

const NO_RATES: Rates = () => ({ error: 'No rate is known here.' });

/** Returns the row, or all of its errors. */
export function readRow(
  entry: Entry,
  vocabulary: Vocabulary,
  supplied: Pick<Reading, 'token' | 'chain'> = {},
  now = new Date(),
): Row | Problem[] {
  const { line, stated = [] } = entry;
  const { catalog, recipes, names, rates = NO_RATES, timeZone } = vocabulary;
  const { cells: written, implied } = withPayee(entry, vocabulary, supplied);
  const foreign = 'token_type' in written || 'nft_id' in written ? errorInAirdrop(written) : null;
  if (foreign) return [rowProblem({ line }, 'bad_value', foreign, 'token')];

  const errors: Problem[] = [];
  const addressee = readAddressee(trimmed(written.recipient ?? ''), catalog, names);
  const itsChain = 'value' in addressee ? addressee.value.chain : null;
  const claims = {
    chain: claimsAbout('chain', written, stated, supplied),
    token: claimsAbout('token', written, stated, supplied),
  };
  const chainText = claims.chain[0]?.text ?? itsChain ?? '';

  const named = pickChain(chainText, catalog);
  const destination = 'value' in named ? named.value : null;
  const listing = destination === null ? undefined : catalog[destination];

  const cells = {
    ...(listing && !FAMILIES[familyOf(listing)].carriesComment
      ? withCommentAsMemo(written)
      : written),
    chain: chainText,
    token: claims.token[0]?.text,
  };

  function read<T>(column: Column, parse: (text: string) => Parsed<T>): T | null {
    const text = cells[column];
    if (!text && !REQUIRED_COLUMNS.some((required) => required === column)) return null;

    // The payee would have supplied these, so the unknown name is the one error.
    if (!text && cells.name && !cells.recipient && (column === 'chain' || column === 'token'))
      return null;

    const parsed = text ? parse(text) : { error: missing(column, cells) };
    if ('value' in parsed) return parsed.value;

    errors.push(rowProblem({ line }, 'bad_value', parsed.error, column));
    return null;
  }

  const recipient = read('recipient', (text) => {
    if ('error' in addressee) return addressee;
    return itsChain && destination && itsChain !== destination
      ? {
          error: `${quoted(text)} is an address on ${itsChain}, and the row pays on ${destination}.`,
        }
      : parseRecipient(addressee.value.who, destination, listing, names);
  });
  const chain = read('chain', () =>
    agreed(named, claims.chain, (text) => pickChain(text, catalog)),
  );
  const token = read('token', (text) =>
    agreed(pickToken(text, chain, catalog), claims.token, (each) =>
      pickToken(each, chain, catalog),
    ),
  );
  const { decimals, kind } = (chain && token && catalog[chain]?.tokens[token]) || {};
  const invoiced =
    token && decimals !== undefined && cells.amount
      ? readInvoice(entry, { token, decimals, kind }, rates)
      : null;
  if (invoiced && 'code' in invoiced) errors.push(invoiced);

  const amount = invoiced
    ? 'code' in invoiced
      ? null
      : invoiced.amount
    : read('amount', (text) =>
        token && cells.denomination && !fitsToken(cells.denomination, token, kind === undefined)
          ? {
              error: `The amount is in ${quoted(cells.denomination)}, and the row pays ${token}. Waybill converts nothing but an invoice_amount.`,
            }
          : parseAmount(text, decimals ?? MOST_DECIMALS),
      );

  const fromChain = read('from_chain', (text) => pickChain(text, catalog));
  const choices = {
    reference: read('reference', parseReference),
    memo: read('memo', (text) => withinLength(text, LONGEST_MEMO)),
    fromChain,
    fromToken: read('from_token', (text) => pickToken(text, fromChain, catalog)),
    rail: read('rail', (text) => pickName(text, RAIL_NAMES, 'rail')),
  };

  const item = read('item', parseItem);
  const mismatch =
    listing &&
    token &&
    amount &&
    !errors.some(({ column }) => column === 'item') &&
    itemError(token, listing, amount, item);
  if (mismatch) errors.push(rowProblem({ line }, 'bad_value', mismatch, 'item'));

  const given = Object.entries({
    comment: read('comment', parseComment),
    item,
    also: listing ? read('also', (text) => parseAlso(text, listing, { token, item })) : null,
    call: read('call', parseCall),
  }).filter(([, value]) => value !== null);
  const riders: { riders?: TransferOptions } =
    given.length > 0 ? { riders: Object.fromEntries(given) } : {};

  const recipe = read('recipe', (text) => pickRecipe(text, recipes, listing));
  const listed = read('actions', (text) =>
    cells.recipe ? BOTH : fitting(parseActions(text), listing),
  );
  const actions = recipe?.actions ?? listed ?? [];
  const fallback = read('fallback', (text) =>
    cells.recipe || (cells.actions && listed?.length !== 0) ? parseAddress(text) : NOTHING_TO_FAIL,
  );
  const instructions = actions.length > 0 && {
    instructions: { actions, recipe: recipe?.name ?? null, fallback },
  };

  const name = read('name', (text) => withinLength(text, LONGEST_MEMO)) ?? undefined;
  const category = read('category', (text) => withinLength(text, LONGEST_MEMO));
  const payDate = read('pay_date', (text) => parsePayDate(text, timeZone, now)) ?? undefined;

  if (errors.length > 0 || !recipient || !amount || !token || !chain || decimals === undefined) {
    return errors;
  }

  const who = { recipient: recipient.address, ...defined({ named: recipient.named }) };
  const payee = payeeOf(vocabulary, { ...who, name, ...riders });
  return {
    line,
    ...who,
    ...defined({
      name: name ?? (payee?.id && payee.name),
      payee: payee?.id,
      category: category ?? payee?.category ?? undefined,
      implied: implied.length > 0 ? implied : undefined,
      invoice: invoiced && 'invoice' in invoiced ? invoiced.invoice : undefined,
      payDate,
    }),
    amount,
    token,
    decimals,
    chain,
    ...choices,
    ...instructions,
    ...riders,
  };
}

function missing(column: Column, { name }: Entry['cells']): string {
  return column === 'recipient' && name
    ? `${quoted(name)} is not in the address book, and the row gives no recipient.`
    : `The ${column} is missing.`;
}

/** For a chain whose transfers carry no comment. */
function withCommentAsMemo({ comment, ...cells }: Entry['cells']): Entry['cells'] {
  return comment ? { ...cells, memo: [cells.memo, comment].filter(Boolean).join('; ') } : cells;
}

/** References that look the same must be equal, or one invoice could be paid under both. */
function parseReference(text: string): Parsed<string> {
  return parseLabel(text.normalize('NFC').replace(/\p{Zs}/gu, ' '), LONGEST_REFERENCE);
}

function pickRecipe(
  text: string,
  recipes: readonly Recipe[],
  listing: Listing | undefined,
): Parsed<Recipe> {
  if (recipes.length === 0)
    return { error: `${quoted(text)} is not a recipe. None has been saved.` };

  const picked = pickName(
    text,
    recipes.map(({ name }) => name),
    'recipe',
  );
  if ('error' in picked) return picked;

  const recipe = must(recipes.find(({ name }) => name === picked.value));
  const fits = fitting({ value: recipe.actions }, listing);
  return 'error' in fits ? fits : { value: recipe };
}

/** A round trip's actions run on TAC, and their names are looked up when it is planned. */
function fitting(actions: Parsed<Action[]>, listing: Listing | undefined): Parsed<Action[]> {
  if ('error' in actions || !listing || actions.value.length === 0) return actions;

  const family = familyOf(listing);
  const { takesActions, title } = FAMILIES[family];
  if (!takesActions) return { error: `Actions cannot run on ${title}.` };

  const error = family === 'evm' && unknownName(actions.value, listing);
  return error ? { error } : actions;
}
