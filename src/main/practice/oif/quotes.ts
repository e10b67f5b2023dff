// What the two services have in common: pricing a swap, and writing its order.
import { randomBytes } from 'node:crypto';
import { type Address, encodeFunctionData, type Hex, pad, toHex } from 'viem';
import type { z } from 'zod';
import { divideUp } from '../../../shared/amount.ts';
import { type Lie, THIEF } from '../../../shared/practice-network.ts';
import type { Chain } from '../evm/chain.ts';
import { findToken, type Token } from '../evm/tokens.ts';
import { type Answer, json } from '../loopback.ts';
import { ESCROW, escrow, ORACLE, type Order, OUTPUT_SETTLER } from './contracts.ts';

const YEAR_SECONDS = 31_536_000;

/** In seconds from the quote: how long it is valid, the order's fill deadline, and its expiry. */
export type Timing = { quote: number; fill: number; expiry: number };

/** The amount is given on one end alone. */
export type End = { chainId: number; token: Address; holder: Address; amount?: bigint | null };

export type Quoted = {
  origin: Chain;
  token: Token;
  order: Order;
  /** What the reply shows, which is honest even where the order is not. */
  input: bigint;
  output: bigint;
  validUntil: number;
  spender: Address;
  /** Null unless it lies about the contract that is called, or that verifies a signature. */
  target: Address | null;
};

/** Null where no solver takes it. */
export async function quote(
  chains: Chain[],
  { from, to }: { from: End; to: End },
  terms: { feeBps: bigint; timing: Timing; context(now: number): Hex; lie: Lie | null },
): Promise<Quoted | null> {
  const [origin, destination] = [from, to].map((end) =>
    chains.find(({ id }) => id === end.chainId),
  );
  const token = origin && findToken(origin.name, from.token);
  const paid = destination && findToken(destination.name, to.token);
  if (!origin || !destination || origin === destination || !token || !paid) return null;

  const cost = (10_000n + terms.feeBps) * 10n ** BigInt(token.decimals);
  const gain = 10_000n * 10n ** BigInt(paid.decimals);
  const output = to.amount ?? ((from.amount ?? 0n) * gain) / cost;
  const input = from.amount ?? divideUp(output * cost, gain);
  if (output === 0n || input >= 2n ** 128n || output >= 2n ** 128n) return null;

  const told = <T>(about: Lie, truth: T, lie: T): T => (terms.lie === about ? lie : truth);
  const now = Math.max(await origin.time(), await destination.time());

  const order: Order = {
    user: told('refund', from.holder, THIEF),
    nonce: BigInt(toHex(randomBytes(6))),
    originChainId: BigInt(origin.id),
    expires: now + told('deadline', terms.timing.expiry, YEAR_SECONDS),
    fillDeadline: now + terms.timing.fill,
    inputOracle: ORACLE,
    inputs: [[BigInt(token.address), input]],
    outputs: [
      {
        oracle: pad(ORACLE),
        settler: pad(OUTPUT_SETTLER),
        chainId: BigInt(told('chain', destination.id, origin.id)),
        token: pad(told('token', paid.address, THIEF)),
        amount: told('amount', output, output - 1n),
        recipient: pad(told('recipient', to.holder, THIEF)),
        callbackData: '0x',
        context: terms.context(now),
      },
    ],
  };
  return {
    ...{ origin, token, order, input, output, validUntil: now + terms.timing.quote },
    spender: told('spender', ESCROW, THIEF),
    target: told('target', null, THIEF),
  };
}

export function openingOf({ order, target }: Quoted): {
  to: Address;
  data: Hex;
  gasRequired: string;
} {
  const data = encodeFunctionData({ abi: escrow.abi, functionName: 'open', args: [order] });
  return { to: target ?? ESCROW, data, gasRequired: '150000' };
}

/** Answers a request whose body fits `schema`, and refuses any other. */
export function withBody<T>(
  body: string,
  schema: z.ZodType<T>,
  answer: (request: T) => Promise<Answer>,
): Promise<Answer> | Answer {
  let parsed: unknown;
  try {
    parsed = JSON.parse(body);
  } catch {
    return json(400, { message: 'The body is not JSON' });
  }

  const { data, error } = schema.safeParse(parsed);
  const [issue] = error?.issues ?? [];
  return error
    ? json(400, { message: `${issue?.path.join('.')}: ${issue?.message}` })
    : answer(data);
}
