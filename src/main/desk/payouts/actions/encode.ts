import { encodeFunctionData, type Hex, numberToHex, zeroAddress } from 'viem';
import { parseSignature } from '../../../../shared/actions/functions.ts';
import type { Fill, Step, Token } from '../../../../shared/actions/script.ts';
import { orRefuse } from '../../../../shared/parsed.ts';

/** An exact amount, or `parts / whole` of what is held when the step runs. */
export type Quantity = { token: Token } & ({ exact: bigint } | { parts: number; whole: number });

export const EXECUTOR = Symbol('executor');

/** An argument that is ready to encode, except for values that are known only at run time. */
export type Value = string | boolean | bigint | Quantity | typeof EXECUTOR | readonly Value[];

type Hole = Quantity | typeof EXECUTOR;

/** Encodes a call with zeros for its run-time values (holes), and returns the offset of each. */
export function encodeWithHoles(
  signature: string,
  args: readonly Value[],
): Pick<Step, 'data' | 'fills' | 'executorAt'> {
  const item = orRefuse(parseSignature(signature));
  const holes: Hole[] = [];

  function encode(marked: number): Hex {
    holes.length = 0;
    const plain = (value: Value): unknown => {
      if (isList(value)) return value.map(plain);
      if (typeof value !== 'object' && value !== EXECUTOR) return value;
      if (value !== EXECUTOR && 'exact' in value) return value.exact;

      const isMarked = holes.push(value) - 1 === marked;
      if (value !== EXECUTOR) return isMarked ? 1n : 0n;
      return isMarked ? numberToHex(1, { size: 20 }) : zeroAddress;
    };
    return encodeFunctionData({ abi: [item], args: args.map(plain) });
  }

  const data = encode(-1);
  const [fills, executorAt]: [Fill[], number[]] = [[], []];

  // To find a hole's offset at any depth, encode again with the hole marked, and see which word
  // changes.
  for (const [index, hole] of [...holes].entries()) {
    const other = encode(index);
    const lastDigit = [...data].findIndex((digit, place) => digit !== other[place]);
    const at = (lastDigit + 1 - '0x'.length) / 2 - 32;

    if (hole === EXECUTOR) executorAt.push(at);
    else fills.push(...fillOf(hole, at));
  }
  return { data, fills, executorAt };
}

export function fillOf(quantity: Quantity, at: Fill['at']): Fill[] {
  if ('exact' in quantity) return [];
  return [{ token: quantity.token.address, at, parts: quantity.parts, whole: quantity.whole }];
}

export function quantitiesIn(value: Value): Quantity[] {
  if (isList(value)) return value.flatMap(quantitiesIn);
  return typeof value === 'object' ? [value] : [];
}

function isList(value: Value): value is readonly Value[] {
  return Array.isArray(value);
}
