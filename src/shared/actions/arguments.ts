import { type AbiParameter, isHex, zeroAddress } from 'viem';
import { parseAddress } from '../address.ts';
import { parseAmount } from '../amount.ts';
import { own } from '../collections.ts';
import { type Parsed, quoted } from '../parsed.ts';
import type { Amount, Argument, Spend } from './action.ts';

/** Where the token is not yet known, an amount is still checked for all that does not depend on it. */
const MOST_DECIMALS = 36;

/** What an array or a tuple is made of. `length` is null for an array of any length. */
export type Shape =
  | { kind: 'array'; item: AbiParameter; length: number | null }
  | { kind: 'tuple'; parts: readonly AbiParameter[] }
  | { kind: 'plain' };

export function shapeOf(parameter: AbiParameter): Shape {
  const [, type, length] = /^(.*)\[(\d*)\]$/.exec(parameter.type) ?? [];
  if (type)
    return { kind: 'array', item: { ...parameter, type }, length: length ? Number(length) : null };

  return 'components' in parameter
    ? { kind: 'tuple', parts: parameter.components }
    : { kind: 'plain' };
}

export function readAmount(text: string): Parsed<Amount> {
  if (text.toLowerCase() === 'all') return { value: 'all' };

  const parsed = parseAmount(text, MOST_DECIMALS);
  return 'error' in parsed ? parsed : { value: text };
}

/** An address is checked and checksummed. Any other text is a name, to be looked up on its chain. */
export function readPlace(text: string): Parsed<string> {
  if (text === '') return { error: 'It is empty.' };
  return /^0x/i.test(text) ? parseAddress(text) : { value: text };
}

/** Checks values, in order or by name, against a function's or a tuple's parameters. */
export function readArguments(
  parameters: readonly AbiParameter[],
  given: unknown,
  path = '',
): Parsed<Argument[]> {
  const names = parameters.map(({ name }, index) => name || `${index + 1}`);
  const values = isRecord(given) ? names.map((name) => own(given, name)) : given;

  const count = isRecord(given) ? Object.keys(given).length : Array.isArray(given) && given.length;
  if (!Array.isArray(values) || count !== parameters.length) {
    return { error: `${path || 'args'} must give exactly these: ${names.join(', ') || 'none'}.` };
  }
  return all(
    parameters.map((parameter, index) =>
      readArgument(parameter, values[index], `${path && `${path}.`}${names[index]}`),
    ),
  );
}

function readArgument(parameter: AbiParameter, given: unknown, path: string): Parsed<Argument> {
  const shape = shapeOf(parameter);
  if (shape.kind === 'tuple') return readArguments(shape.parts, given, path);

  if (shape.kind === 'array') {
    if (!Array.isArray(given) || (shape.length ?? given.length) !== given.length) {
      return {
        error: `${path} must be a list${shape.length === null ? '' : ` of ${shape.length}`}.`,
      };
    }
    return all(given.map((item, index) => readArgument(shape.item, item, `${path}[${index}]`)));
  }

  const read = readPlain(parameter.type, given);
  return 'error' in read ? { error: `${path} (${parameter.type}): ${read.error}` } : read;
}

export function readPlain(type: string, given: unknown): Parsed<Argument> {
  if (type === 'bool') {
    const text = String(given);
    return text === 'true' || text === 'false'
      ? { value: text === 'true' }
      : { error: 'Give true or false.' };
  }
  if (type.startsWith('uint') && (given === 'all' || isRecord(given))) {
    return readSpend(given === 'all' ? { amount: given } : given);
  }
  if (typeof given !== 'string') return { error: 'It is missing, or is not text.' };

  if (type === 'string') return { value: given };
  // The zero address is allowed here: a referrer, for example, is often zero.
  if (type === 'address') return given === zeroAddress ? { value: given } : readPlace(given);
  if (type.startsWith('bytes')) return readBytes(given, Number(type.slice('bytes'.length)));

  const [, unsigned, bits] = /^(u?)int(\d*)$/.exec(type) ?? [];
  return bits === undefined
    ? { error: 'This type is not supported.' }
    : readInteger(given, unsigned === 'u', Number(bits || 256));
}

function readSpend({ token, amount, ...others }: Record<string, unknown>): Parsed<Spend> {
  const shaped = typeof amount === 'string' && (token === undefined || typeof token === 'string');
  if (!shaped || Object.keys(others).length > 0) {
    return { error: 'Give an amount of a token as {"token": "USDC", "amount": "100"}.' };
  }

  const [read, place] = [readAmount(amount), token === undefined ? null : readPlace(token)];
  if ('error' in read) return read;
  if (place && 'error' in place) return place;
  return { value: { ...(place && { token: place.value }), amount: read.value } };
}

function readBytes(text: string, size: number): Parsed<string> {
  if (!isHex(text) || text.length % 2 !== 0)
    return { error: `${quoted(text)} is not 0x and pairs of hex digits.` };
  if (size > 0 && text.length !== 2 + 2 * size)
    return { error: `${quoted(text)} is not ${size} bytes long.` };
  return { value: text.toLowerCase() };
}

function readInteger(text: string, unsigned: boolean, bits: number): Parsed<string> {
  const [, digits] = /^(-?\d{1,80})(?:\.00?)?$/.exec(text) ?? [];
  if (!digits) return { error: `${quoted(text)} is not a whole number.` };

  const value = BigInt(digits);
  const fits = (unsigned ? BigInt.asUintN : BigInt.asIntN)(bits, value) === value;
  return fits ? { value: `${value}` } : { error: `${quoted(text)} is out of range.` };
}

function all<T>(items: readonly Parsed<T>[]): Parsed<T[]> {
  const values: T[] = [];

  for (const item of items) {
    if ('error' in item) return item;
    values.push(item.value);
  }
  return { value: values };
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
