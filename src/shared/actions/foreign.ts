// Converts call lists written for other products' executors into actions, which are then validated
// as usual.
import {
  type Address,
  concat,
  decodeAbiParameters,
  decodeFunctionData,
  encodeFunctionData,
  erc20Abi,
  formatEther,
  type Hex,
  isHex,
  parseAbi,
  parseAbiParameters,
  zeroAddress,
} from 'viem';
import { z } from 'zod';
import { addressSchema } from '../address.ts';
import type { Parsed } from '../parsed.ts';
import { isRecord } from './arguments.ts';

const bytes = z.custom<Hex>((text) => isHex(text) && text.length % 2 === 0, 'expected hex bytes');
const integer = z
  .string()
  .regex(/^(\d{1,78}|0x[0-9a-fA-F]{1,64})$/, 'expected a whole number')
  .transform(BigInt);
const addressOrZero = z.union(
  [z.literal(zeroAddress), addressSchema],
  'expected an address with a valid checksum',
);

const swapperSchema = z.array(
  z.object({
    callType: z.enum(['0', '1', '2', '3']),
    target: addressOrZero,
    value: integer.default(0n),
    callData: bytes.default('0x'),
    payload: bytes.default('0x'),
  }),
);

const omniSchema = z.object({
  calls: z.array(
    z.strictObject({
      target: addressOrZero,
      value: integer.default(0n),
      data: bytes.optional(),
      selector: bytes.default('0x'),
      params: bytes.default('0x'),
    }),
  ),
  expenses: z
    .array(
      z.object({
        spender: addressOrZero.default(zeroAddress),
        token: addressOrZero.default(zeroAddress),
        amount: integer,
      }),
    )
    .default([]),
});

const OMNI_EXECUTOR = parseAbi([
  'function executeAndTransfer(address token, address to, address target, bytes data)',
]);

/** Null where `given` is in neither Swapper's form nor Omni SolverNet's. */
export function fromForeign(given: unknown): Parsed<object[]> | null {
  if (Array.isArray(given) && given.some((item) => isRecord(item) && 'callType' in item)) {
    return convert("Swapper's", swapperSchema, given, (calls) => calls.flatMap(fromSwapper));
  }
  return isRecord(given) && 'calls' in given
    ? convert("Omni's", omniSchema, given, fromOmni)
    : null;
}

function convert<T>(
  form: string,
  schema: z.ZodType<T>,
  given: unknown,
  actionsOf: (list: T) => object[],
): Parsed<object[]> {
  const parsed = schema.safeParse(given);
  const invalid = (why: string): Parsed<never> => ({
    error: `This is not a valid call list in ${form} form: ${why}.`,
  });
  if (!parsed.success) {
    return invalid(
      parsed.error.issues.map(({ path, message }) => `${path.join('.')}: ${message}`).join('; '),
    );
  }

  try {
    return { value: actionsOf(parsed.data) };
  } catch {
    return invalid('a payload, or a call to the executor itself, cannot be decoded');
  }
}

function fromSwapper({
  callType,
  target,
  value,
  callData,
  payload,
}: z.output<typeof swapperSchema>[number]): object[] {
  const call = rawCall(target, callData, value);

  switch (callType) {
    case '0':
      return [call];
    case '1': {
      // Swapper's guide calls the second word an amount. The contract takes it for an argument's index.
      const [token, argument] = decodeAbiParameters(
        parseAbiParameters('address, uint256'),
        payload,
      );
      return [{ ...call, fill: [{ token, argument: `${argument}` }] }];
    }
    case '2':
      return [{ ...call, value: 'all' }];
    case '3':
      // It pulls the caller's tokens into the executor. Here they have arrived there already.
      return [];
  }
}

function fromOmni({ calls, expenses }: z.output<typeof omniSchema>): object[] {
  const approvals = expenses
    .filter(({ spender, token }) => spender !== zeroAddress && token !== zeroAddress)
    .map(({ spender, token, amount }) =>
      rawCall(
        token,
        encodeFunctionData({ abi: erc20Abi, functionName: 'approve', args: [spender, amount] }),
        0n,
      ),
    );

  const steps = calls.flatMap(
    ({ target, value, selector, params, data = concat([selector, params]) }) => {
      if (target !== zeroAddress) return [rawCall(target, data, value)];

      // Omni reaches its executor's own functions through the zero address.
      const [address, to, inner, innerData] = decodeFunctionData({ abi: OMNI_EXECUTOR, data }).args;
      const token = address === zeroAddress ? 'native' : address;
      return [
        { ...rawCall(inner, innerData, value), forward: token },
        { do: 'transfer', token, amount: 'all', to },
      ];
    },
  );
  return [...approvals, ...steps];
}

function rawCall(target: Address, data: Hex, wei: bigint): object {
  return { do: 'call', target, data, ...(wei > 0n && { value: formatEther(wei) }) };
}
