// What the JSON-RPC methods share. Codes and messages are agave's.
import { type Address, isAddress, isSignature } from '@solana/kit';
import { z } from 'zod';
import type { Account } from './accounts.ts';
import type { Block, SolanaChain } from './chain.ts';

export type Method = (params: unknown[]) => unknown;

export class RpcError extends Error {
  readonly code: number;
  readonly data: unknown;

  constructor(code: number, message: string, data?: unknown) {
    super(message);
    this.code = code;
    this.data = data;
  }
}

export function invalidParams(message: string): RpcError {
  return new RpcError(-32602, message);
}

export function method<const Schemas extends z.ZodType[]>(
  schemas: Schemas,
  answer: (...params: { [K in keyof Schemas]: z.output<Schemas[K]> }) => unknown,
): Method {
  return (params) => {
    if (params.length > schemas.length) {
      throw invalidParams(`Invalid params: expected at most ${schemas.length}.`);
    }
    const parsed = schemas.map((schema, index) => {
      const { data, error } = schema.safeParse(params[index] ?? undefined);
      if (error) throw invalidParams(`Invalid param: ${z.prettifyError(error)}`);
      return data;
    });
    return answer(...(parsed as Parameters<typeof answer>));
  };
}

export const addressParam = z.custom<Address>(
  (text) => typeof text === 'string' && isAddress(text),
  {
    error: 'Invalid address',
  },
);

export const signatureParam = z
  .string()
  .regex(/^[1-9A-HJ-NP-Za-km-z]+$/, { abort: true, error: 'Invalid signature' })
  .refine(isSignature, 'Invalid signature');

export const countParam = z.int().nonnegative();

export const commitmentParam = z.enum(['processed', 'confirmed', 'finalized']).default('finalized');

export const contextFields = { commitment: commitmentParam, minContextSlot: countParam.nullish() };

export const contextParam = z.object(contextFields).prefault({});

export function blockFor(chain: SolanaChain, context: z.output<typeof contextParam>): Block {
  const block = chain.blockAt(context.commitment);
  if (block.slot >= (context.minContextSlot ?? 0)) return block;

  throw new RpcError(-32016, 'Minimum context slot has not been reached', {
    contextSlot: block.slot,
  });
}

export function inContext({ slot }: Block, value: unknown): unknown {
  return { context: { apiVersion: '2.3.7', slot }, value };
}

export function demandAtMost(limit: number, inputs: unknown[]): void {
  if (inputs.length > limit) throw invalidParams(`Too many inputs provided; max ${limit}`);
}

export const accountEncodingParam = z.literal(
  'base64',
  'The practice chain encodes only in base64',
);

export function showAccount(
  account: Account | null,
  slice?: { offset: number; length: number } | null,
): unknown {
  if (!account) return null;

  const { data, executable, lamports, owner } = account;
  const shown = slice ? data.subarray(slice.offset, slice.offset + slice.length) : data;
  return {
    data: [shown.toString('base64'), 'base64'],
    executable,
    lamports: Number(lamports),
    owner,
    rentEpoch: 2 ** 64,
    space: data.length,
  };
}
