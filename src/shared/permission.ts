// Permissions for contract calls, with the meaning of Sequence's smart sessions.
import {
  type AbiParameter,
  type Address,
  type Hex,
  isAddress,
  size,
  slice,
  toFunctionSelector,
} from 'viem';
import { z } from 'zod';
import { parseSignature } from './actions/functions.ts';
import { addressSchema } from './address.ts';
import { RefusedError } from './errors.ts';
import { asParsed, orRefuse, quoted } from './parsed.ts';

const OPERATIONS = ['eq', 'ne', 'gte', 'lte'] as const;

/** Compares a word of a call's data, masked, with a value. Both count as unsigned. */
export type Rule = {
  param: string;
  offset: number;
  mask: bigint;
  is: (typeof OPERATIONS)[number];
  value: bigint;
  /** The rule applies to the sum of this word over all calls so far. */
  cumulative: boolean;
};

export type Permission = {
  target: Address;
  /** Null allows every function. */
  selector: Hex | null;
  rules: Rule[];
  onlyOnce: boolean;
  /** The function's parameters. Empty where it names no function. */
  inputs: readonly AbiParameter[];
};

/** `open` has the offsets of words that are filled in only at run time. */
export type PlannedCall = { target: Address; data: Hex; open: readonly number[] };

/** A permission's counters: its calls, and a total for each cumulative rule, by index. */
export type Counter = 'calls' | number;

const WORD = 32;
const SELECTOR = 4;

const ruleSchema = z.strictObject({
  param: z.string(),
  is: z.enum(OPERATIONS),
  value: z.union([z.string(), z.boolean()]),
  cumulative: z.boolean().default(false),
});

const writtenSchema = z.strictObject({
  target: addressSchema,
  function: z.string().optional(),
  rules: z.array(ruleSchema).default([]),
  onlyOnce: z.boolean().default(false),
});

export const permissionSchema = writtenSchema.transform((written, context) => {
  const read = asParsed(() => compile(written));
  if ('value' in read) return read.value;

  context.addIssue(read.error);
  return z.NEVER;
});

/** What the call adds to each counter, or why the permission does not cover it. */
export function judgeCall(
  { target, selector, rules, onlyOnce }: Permission,
  call: PlannedCall,
  used: (counter: Counter) => bigint,
): { adds: [Counter, bigint][] } | { denial: string } {
  if (call.target !== target) return { denial: 'it is for another contract' };
  if (selector && !call.data.toLowerCase().startsWith(selector))
    return { denial: 'it is for another function' };
  if (onlyOnce && used('calls') > 0n) return { denial: 'it may be used only once' };

  const adds: [Counter, bigint][] = onlyOnce ? [['calls', 1n]] : [];
  for (const [place, rule] of rules.entries()) {
    const { param, offset, mask, cumulative } = rule;
    // Sequence reads zeros past the end, which would pass an upper bound.
    if (size(call.data) < offset + WORD)
      return { denial: `the call is too short to have ${param}` };
    if (call.open.some((at) => Math.abs(at - offset) < WORD))
      return { denial: `${param} is known only at run time` };

    const word = BigInt(slice(call.data, offset, offset + WORD)) & mask;
    if (!holds(rule, cumulative ? used(place) + word : word)) return { denial: violationOf(rule) };
    if (cumulative) adds.push([place, word]);
  }
  return { adds };
}

function holds({ is, value }: Rule, actual: bigint): boolean {
  const passes = {
    eq: actual === value,
    ne: actual !== value,
    gte: actual >= value,
    lte: actual <= value,
  };
  return passes[is] && actual >> 256n === 0n;
}

function violationOf({ param, is, value, cumulative }: Rule): string {
  const what = cumulative ? `${param}, added to that of earlier calls,` : param;
  return `${what} ${{ eq: 'is not the one allowed', ne: 'is the one refused', gte: `is below ${value}`, lte: `is above ${value}` }[is]}`;
}

function compile({
  target,
  function: signature,
  rules,
  onlyOnce,
}: z.output<typeof writtenSchema>): Permission {
  const item = signature === undefined ? null : orRefuse(parseSignature(signature));
  const inputs = item?.inputs ?? [];
  const offsetOf = (index: number): number =>
    inputs.slice(0, index).reduce((total, each) => total + WORD * headWordsOf(each), SELECTOR);

  return {
    target,
    selector: item && toFunctionSelector(item),
    onlyOnce,
    inputs,
    rules: rules.map(({ param, is, value, cumulative }): Rule => {
      const index = inputs.findIndex(({ name }) => name === param);
      const input = inputs[index];
      if (!input) throw new RefusedError(`the function has no parameter ${quoted(param)}`);

      return { param, offset: offsetOf(index), is, cumulative, ...wordOf(input, `${value}`) };
    }),
  };
}

/** A static tuple or array is encoded inline, and anything else takes one word. */
function headWordsOf(parameter: AbiParameter): number {
  return staticWordsOf(parameter) ?? 1;
}

function staticWordsOf(parameter: AbiParameter): number | null {
  const [, inner, length] = /^(.*)\[(\d*)\]$/.exec(parameter.type) ?? [];
  if (inner !== undefined) {
    const each = length ? staticWordsOf({ ...parameter, type: inner }) : null;
    return each === null ? null : each * Number(length);
  }
  if (!('components' in parameter)) return ['bytes', 'string'].includes(parameter.type) ? null : 1;

  return parameter.components
    .map(staticWordsOf)
    .reduce((total, each) => (total === null || each === null ? null : total + each), 0);
}

function wordOf({ name, type }: AbiParameter, text: string): Pick<Rule, 'mask' | 'value'> {
  const ones = (bits: number): bigint => (1n << BigInt(bits)) - 1n;
  const [, kind, digits] = /^(uint|bytes|address|bool)(\d*)$/.exec(type) ?? [];
  const width = Number(digits);

  if (!kind || type === 'bytes')
    throw new RefusedError(
      `${name} is a ${type}, and a rule takes an address, a bool, a uint or a bytesN`,
    );
  if (kind === 'address' && isAddress(text)) return { mask: ones(160), value: BigInt(text) };
  if (kind === 'bool' && /^(true|false)$/.test(text))
    return { mask: 1n, value: text === 'true' ? 1n : 0n };
  if (kind === 'uint' && /^\d+$/.test(text) && BigInt(text) <= ones(256))
    return { mask: ones(width || 256), value: BigInt(text) };

  if (kind === 'bytes' && new RegExp(`^0x[0-9a-fA-F]{${2 * width}}$`).test(text)) {
    const padding = BigInt(8 * (WORD - width));
    return { mask: ones(8 * width) << padding, value: BigInt(text) << padding };
  }
  throw new RefusedError(`${quoted(text)} is not a ${type}, as ${name} is`);
}
