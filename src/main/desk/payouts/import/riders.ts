import { type AbiParameter, encodeAbiParameters, isAddress } from 'viem';
import { z } from 'zod';
import type { Argument } from '../../../../shared/actions/action.ts';
import { readArguments, shapeOf } from '../../../../shared/actions/arguments.ts';
import { parseSignature } from '../../../../shared/actions/functions.ts';
import { parseExactly } from '../../../../shared/actions/read.ts';
import { parseAmount } from '../../../../shared/amount.ts';
import { must, zip } from '../../../../shared/collections.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { asParsed, orRefuse, type Parsed, quoted } from '../../../../shared/parsed.ts';
import type { ProxyCall, TransferOptions } from '../../../../shared/transfer-options.ts';
import { type Listing, pickName } from '../../model/catalog.ts';

const alsoSchema = z
  .array(
    z.strictObject({
      token: z.string(),
      amount: z.string().optional(),
      item: z.string().optional(),
    }),
  )
  .max(16);
const callSchema = z.strictObject({
  method: z.string(),
  parameters: z.string().default(''),
  args: z.unknown().default([]),
});

export function parseItem(text: string): Parsed<bigint> {
  const [, digits] = /^(\d{1,77})(?:\.00?)?$/.exec(text) ?? [];
  return digits
    ? { value: BigInt(digits) }
    : { error: `${quoted(text)} is not an item's index, which is a whole number.` };
}

/**
 * Null if the token and item fit: a collection needs exactly one item, and other tokens take none.
 */
export function itemError(
  token: string,
  { tokens }: Listing,
  amount: bigint | null,
  item: bigint | null,
): string | null {
  if (tokens[token]?.kind !== 'nft')
    return item === null ? null : `${token} is no NFT collection, and has no items.`;
  return item === null || amount !== 1n
    ? `${token} is an NFT collection. Give the amount 1, and name its item.`
    : null;
}

export function parseAlso(
  text: string,
  listing: Listing,
  own: { token: string | null; item: bigint | null },
): Parsed<TransferOptions['also']> {
  return asParsed(() => {
    const { data } = alsoSchema.safeParse(orRefuse(parseExactly(text)));
    if (!data)
      throw new RefusedError(
        'Give a list like [{"token": "TON", "amount": "5"}, {"token": "PASS", "item": 7}].',
      );

    const seen = new Set([`${own.token} ${own.item}`]);
    return data.map((given) => {
      const token = orRefuse(
        pickName(given.token, Object.keys(listing.tokens), 'token on this chain'),
      );
      const { decimals } = must(listing.tokens[token]);
      const item = given.item === undefined ? null : orRefuse(parseItem(given.item));
      const amount = orRefuse(parseAmount(given.amount ?? (item === null ? '' : '1'), decimals));

      const error = seen.has(`${token} ${item}`)
        ? `${token} is given twice.`
        : itemError(token, listing, amount, item);
      if (error) throw new RefusedError(error);

      seen.add(`${token} ${item}`);
      return { token, decimals, amount, ...(item !== null && { item }) };
    });
  });
}

/** `{"method": "forward", "parameters": "address token, address to", "args": […]}`. */
export function parseCall(text: string): Parsed<ProxyCall> {
  return asParsed(() => {
    const { data } = callSchema.safeParse(orRefuse(parseExactly(text)));
    if (!data)
      throw new RefusedError(
        'Give a call like {"method": "forward", "parameters": "address to", "args": ["0x…"]}.',
      );

    const [, method] = /^([A-Za-z_]\w*)(\(bytes, ?bytes\))?$/.exec(data.method) ?? [];
    if (!method)
      throw new RefusedError(
        `${quoted(data.method)} is not a proxy's method. Each is name(bytes,bytes), and its own types go under parameters.`,
      );

    const { inputs } = orRefuse(parseSignature(`${method}(${data.parameters})`));
    const args = orRefuse(readArguments(inputs, data.args));
    const values = zip(inputs, args).map(([parameter, argument]) =>
      plainValue(parameter, argument),
    );
    return {
      method,
      arguments: encodeAbiParameters(inputs, values),
      shown: `${method}(${JSON.stringify(args).slice(1, -1)})`,
    };
  });
}

/** A proxy gets its arguments as written, so none can be a run-time value or a name to look up. */
function plainValue(parameter: AbiParameter, argument: Argument): unknown {
  const shape = shapeOf(parameter);

  if (Array.isArray(argument)) {
    return argument.map((item, index) =>
      plainValue(
        shape.kind === 'tuple'
          ? must(shape.parts[index])
          : shape.kind === 'array'
            ? shape.item
            : parameter,
        item,
      ),
    );
  }
  if (typeof argument === 'object') throw new RefusedError("Give a proxy's amounts in base units.");
  if (parameter.type === 'address' && !isAddress(`${argument}`))
    throw new RefusedError(`${quoted(`${argument}`)} is not an address.`);

  return /^u?int/.test(parameter.type) ? BigInt(argument) : argument;
}
