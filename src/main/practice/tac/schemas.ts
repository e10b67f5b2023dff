// What the sequencer's requests may hold.
import { getAddress, type Hex, isAddress, isHex, maxUint64 } from 'viem';
import { z } from 'zod';
import { parseTonAddress, type TonAddress } from '../../../shared/families/ton-address.ts';

const MAX_IDS = 100;

const digits = z.union([z.string().regex(/^\d+$/), z.int().min(0)]).transform(BigInt);

const shardsKey = digits.pipe(z.bigint().max(maxUint64));

const tonAddress = z.string().transform((text, context): TonAddress => {
  const parsed = parseTonAddress(text);
  if ('value' in parsed) return parsed.value.address;

  context.addIssue({ code: 'custom', message: parsed.error });
  return z.NEVER;
});

const evmAddress = z
  .string()
  .refine((text) => isAddress(text, { strict: false }), 'Expected an EVM address')
  .transform((text) => getAddress(text));

const bytes = z.custom<Hex>((text) => isHex(text) && text.length % 2 === 0, 'Expected hex bytes');

const tonAssets = z.array(
  z.object({
    amount: digits,
    tokenAddress: z.union([z.literal(''), tonAddress]),
    assetType: z.enum(['FT', 'NFT']),
  }),
);

export const linkerSchema = z.object({ shardsKey, caller: z.string() });

export const shardsKeysSchema = z.object({
  shardsKeys: z.array(shardsKey).max(MAX_IDS),
  caller: z.string(),
});

export const operationIdsSchema = z.object({ operationIds: z.array(z.string()).max(MAX_IDS) });

export const feeSchema = z.object({ tonAssets });

export const simulationSchema = z.object({
  tacCallParams: z.object({
    target: evmAddress,
    methodName: z.string().default(''),
    arguments: bytes.default('0x'),
  }),
  shardsKey,
  tonAssets,
  tonCaller: tonAddress,
});

export type SimulationRequest = z.output<typeof simulationSchema>;
