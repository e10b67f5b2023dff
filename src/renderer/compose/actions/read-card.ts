import type { Action } from '../../../shared/actions/action.ts';
import { readAmount, readPlace, readPlain } from '../../../shared/actions/arguments.ts';
import {
  MOST_SLIPPAGE_BPS,
  readAction,
  readPayee,
  readPercent,
} from '../../../shared/actions/schema.ts';
import { type Parsed, quoted } from '../../../shared/parsed.ts';
import { properName } from '../../../shared/words.ts';
import type { Card, TextField } from './card.ts';
import { type Destination, marketsFor } from './kinds.ts';
import { parametersOf, partsOf, type Slot, slotsOf } from './parameters.ts';

/** `field` is a path such as `split.1.to`, or null if the error is about the whole card. */
export type FieldError = { field: string | null; message: string; blank?: boolean };

/** `action` is null if there are errors. */
export type Reading = { action: Action | null; fieldErrors: FieldError[] };

type Parser<Value> = (text: string) => Parsed<Value>;

/** Parses one field, and records its error if it has one. */
type Need = <Value>(field: string, text: string, parse: Parser<Value>) => Value | undefined;

/**
 * Reports each error on its own field, then validates the action with the parser used for files.
 */
export function readCard(card: Card, destination: Destination): Reading {
  const fieldErrors = marketErrors(card, destination);

  const need: Need = (field, text, parse) => {
    const blank = text.trim() === '';
    const parsed = blank ? { error: 'Fill this in.' } : parse(text.trim());
    if ('value' in parsed) return parsed.value;

    fieldErrors.push({ field, message: parsed.error, blank });
    return undefined;
  };

  const written = write(card, need);
  if (fieldErrors.length > 0) return { action: null, fieldErrors };

  const read = readAction(written);
  return 'value' in read
    ? { action: read.value, fieldErrors }
    : { action: null, fieldErrors: [{ field: null, message: read.error }] };
}

function marketErrors({ kind, market }: Card, destination: Destination): FieldError[] {
  const markets = marketsFor(kind, destination);
  const chain = properName(destination.name);
  if (!markets || markets.includes(market)) return [];

  if (markets.length === 0) {
    const message = `${chain} has no market for this. Remove it, or choose another destination.`;
    return [{ field: null, message }];
  }
  if (market) return [{ field: 'market', message: `${chain} has no market ${quoted(market)}.` }];
  return markets.length > 1 ? [{ field: 'market', message: 'Choose one.', blank: true }] : [];
}

function write(card: Card, need: Need): object {
  const given = <Value>(field: TextField, parse: Parser<Value>): Value | undefined =>
    need(field, card[field], parse);
  const optional: typeof given = (field, parse) =>
    card[field].trim() ? given(field, parse) : undefined;

  const market = card.market || undefined;
  const slippage = (): object => ({ slippageBps: optional('slippage', readSlippage) });
  const spend = (): object => ({
    token: optional('token', readPlace),
    amount: given('amount', readAmount),
  });
  const call = (): object => ({
    do: 'call',
    target: given('target', readPlace),
    value: optional('value', readAmount),
    forward: optional('forward', readPlace),
    ...(card.forward.trim() && slippage()),
  });

  switch (card.kind) {
    case 'transfer':
      return { do: 'transfer', ...spend(), to: given('to', readPayee) };
    case 'split': {
      const split = card.split.map(({ to, percent }, index) => ({
        to: need(`split.${index}.to`, to, readPayee),
        percent: need(`split.${index}.percent`, percent, readPercent),
      }));
      return { do: 'transfer', ...spend(), split };
    }
    case 'swap': {
      const into = given('into', readPlace);
      return { do: 'swap', market, ...spend(), into, fee: card.fee || undefined, ...slippage() };
    }
    case 'lend':
      return { do: 'lend', market, ...spend() };
    case 'deposit':
      return { do: 'deposit', market, ...spend(), ...slippage() };
    case 'wrap':
    case 'unwrap':
      return { do: card.kind, market, amount: given('amount', readAmount) };
    case 'approve':
      return { do: 'approve', ...spend(), spender: given('spender', readPlace) };
    case 'call': {
      const slots = slotsOf(given('signature', parametersOf) ?? [], card.args);
      return { ...call(), signature: card.signature.trim(), args: writeAll(slots, 'args', need) };
    }
    case 'raw':
      return { ...call(), data: card.data, fill: card.fill.length > 0 ? card.fill : undefined };
  }
}

function writeAll(slots: readonly Slot[], path: string, need: Need): unknown[] {
  return slots.map((slot, index) => writeArgument(slot, `${path}.${index}`, need));
}

function writeArgument(slot: Slot, path: string, need: Need): unknown {
  const { parameter, value } = slot;
  if (Array.isArray(value)) return writeAll(partsOf(slot) ?? [], path, need);

  if (typeof value === 'object') {
    const token = value.token?.trim() ? need(`${path}.token`, value.token, readPlace) : undefined;
    return { token, amount: need(path, value.amount, readAmount) };
  }
  // A string is passed as it was typed: it may be empty, and its spaces count.
  if (typeof value === 'boolean' || parameter.type === 'string') return value;
  return need(path, value, (text) => readPlain(parameter.type, text));
}

function readSlippage(text: string): Parsed<number> {
  const bps = /^(\d+|\d*\.\d{1,2})$/.test(text) ? Math.round(Number(text) * 100) : null;
  return bps !== null && bps <= MOST_SLIPPAGE_BPS
    ? { value: bps }
    : { error: `Give 0 to ${MOST_SLIPPAGE_BPS / 100}, to two decimals.` };
}
