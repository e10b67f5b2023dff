import { type Hex, isHex, size } from 'viem';
import { z } from 'zod';
import { parseAddress } from '../address.ts';
import { parseAmount, sum } from '../amount.ts';
import { type Parsed, quoted, schemaOf } from '../parsed.ts';
import { listed } from '../words.ts';
import type { Action, Calling, Payee } from './action.ts';
import { isRecord, readAmount, readArguments, readPlace } from './arguments.ts';
import { parseSignature, signaturesIn } from './functions.ts';

/** 100%, in hundredths of a percent. */
export const WHOLE_SPLIT = 10_000n;

export const MOST_SLIPPAGE_BPS = 5_000;

export function readPayee(text: string): Parsed<Payee> {
  return text === 'recipient' ? { value: text } : parseAddress(text);
}

export function readPercent(text: string): Parsed<string> {
  const bare = text.replace(/\s*%$/, '');
  return 'error' in parseAmount(bare, 2)
    ? { error: `${quoted(text)} is not a percentage like 12.5.` }
    : { value: bare };
}

/** A file's numbers arrive as text, so that none loses a digit. Python writes 30 as 30.0. */
function wholeNumber(most: number): z.ZodType<number> {
  const message = `Give a whole number from 0 to ${most}.`;
  const digits = z
    .string()
    .regex(/^\d+(\.00?)?$/)
    .transform(Number);
  return z
    .union([z.int(), digits], message)
    .refine((value) => value >= 0 && value <= most, message);
}

const place = schemaOf(readPlace);
const amount = schemaOf(readAmount);
const payee = schemaOf(readPayee);
const percent = schemaOf(readPercent);
const hex = schemaOf(
  (text): Parsed<Hex> =>
    isHex(text) && text.length % 2 === 0
      ? { value: text.toLowerCase() as Hex }
      : { error: `${quoted(text)} is not 0x and pairs of hex digits.` },
);

const spend = { token: place.optional(), amount };
const market = z.string().optional();
const slippageBps = wholeNumber(MOST_SLIPPAGE_BPS).optional();
const calling = {
  do: z.literal('call'),
  target: place,
  value: amount.optional(),
  forward: place.optional(),
  slippageBps,
};

const SCHEMAS = {
  transfer: z.strictObject({ do: z.literal('transfer'), ...spend, to: payee }),
  swap: z.strictObject({
    do: z.literal('swap'),
    market,
    ...spend,
    into: place,
    fee: wholeNumber(999_999).optional(),
    slippageBps,
  }),
  lend: z.strictObject({ do: z.literal('lend'), market, ...spend }),
  deposit: z.strictObject({ do: z.literal('deposit'), market, ...spend, slippageBps }),
  wrap: z.strictObject({ do: z.literal('wrap'), market, amount }),
  unwrap: z.strictObject({ do: z.literal('unwrap'), market, amount }),
  approve: z.strictObject({ do: z.literal('approve'), ...spend, spender: place }),
  call: z.strictObject({
    ...calling,
    signature: z.string('Give a signature, an abi or data.'),
    args: z.unknown().optional(),
  }),
};

const SPLIT = z
  .strictObject({
    do: z.literal('transfer'),
    ...spend,
    split: z
      .array(z.strictObject({ to: payee, percent }))
      .min(1)
      .max(50),
  })
  .refine(
    ({ split }) => sum(split.map((part) => partsOf(part.percent))) === WHOLE_SPLIT,
    'The parts of a split must add up to 100 percent.',
  );

const RAW_CALL = z
  .strictObject({
    ...calling,
    data: hex,
    fill: z.array(z.strictObject({ token: place, argument: wholeNumber(2_000) })).optional(),
  })
  .refine(
    ({ data, fill = [] }) => fill.every(({ argument }) => 4 + 32 * (argument + 1) <= size(data)),
    'The data has no such argument to fill. The first is 0.',
  );

const ACTION_KINDS = Object.keys(SCHEMAS) as Action['do'][];

/** A percentage in hundredths. An invalid one counts as zero. */
export function partsOf(percent: string): bigint {
  const parsed = parseAmount(percent, 2);
  return 'value' in parsed ? parsed.value : 0n;
}

/** Validates one action, and returns its canonical form, which is stored and compared. */
export function readAction(given: unknown): Parsed<Action> {
  const kind = isRecord(given) && ACTION_KINDS.find((each) => each === given.do);
  if (!isRecord(given) || !kind) return { error: `"do" must be one of ${listed(ACTION_KINDS)}.` };

  if (kind === 'transfer' && 'split' in given) return check(SPLIT, given);
  if (kind !== 'call') return check<Action>(SCHEMAS[kind], given);
  return 'data' in given ? check(RAW_CALL, given) : readCall(given);
}

function readCall({ abi, function: name, ...given }: Record<string, unknown>): Parsed<Calling> {
  const picked = abi === undefined ? { value: given.signature } : pickFunction(abi, name);
  if ('error' in picked) return picked;

  const call = check(SCHEMAS.call, { ...given, signature: picked.value });
  if ('error' in call) return call;

  const item = parseSignature(call.value.signature);
  const args = 'error' in item ? item : readArguments(item.value.inputs, call.value.args ?? []);
  return 'error' in args ? args : { value: { ...call.value, args: args.value } };
}

function pickFunction(abi: unknown, name: unknown): Parsed<string> {
  const all = signaturesIn(abi);
  if ('error' in all) return all;

  const [only, second] = all.value.filter(
    (signature) => name === undefined || signature.startsWith(`${name}(`),
  );
  if (only && !second) return { value: only };
  return {
    error: `Name one function of the abi, or give its signature. It has ${listed(all.value.slice(0, 8))}.`,
  };
}

function check<T>(schema: z.ZodType<T>, given: Record<string, unknown>): Parsed<T> {
  const parsed = schema.safeParse(given);
  if (parsed.success) return { value: parsed.data };

  const errors = parsed.error.issues.map(({ path, message }) => {
    const [key] = path;
    if (key === undefined) return message.replace(/(?<!\.)$/, '.');
    return given[String(key)] === undefined && key !== 'signature'
      ? `${String(key)} is missing.`
      : `${path.join('.')}: ${message}`;
  });
  return { error: errors.join(' ') };
}
