import { parseUnits } from 'viem';
import { z } from 'zod';
import { larger, rescaleDown, shareOf } from './amount.ts';
import { basisPoints } from './config-fields.ts';
import type { Asset } from './transfer.ts';

const DEFAULT_MAX_BPS = 100;

/** Relay was recorded charging 0.40 USDC for a transfer to Ethereum, however small. */
const DEFAULT_MIN_CAP = '0.5';

export const MIN_CAP_PATTERN = /^\d{1,6}(\.\d{1,6})?$/;
const MIN_CAP_DECIMALS = 6;

export const feesSchema = z
  .strictObject({
    maxBps: basisPoints.default(DEFAULT_MAX_BPS),
    /** The cap is never less than this many whole stablecoins, since a fee has a fixed part. */
    minCap: z.string().regex(MIN_CAP_PATTERN, 'expected an amount such as "0.5"').optional(),
    /** How far a fee may rise when its quote is renewed after approval, as a share of itself. */
    maxRisePercent: z.int().min(0).max(1_000).default(0),
    warnBps: basisPoints.default(30),
  })
  .transform((fees) => ({
    ...fees,
    // A cap that somebody has tightened is not loosened by a default.
    minCap: fees.minCap ?? (fees.maxBps < DEFAULT_MAX_BPS ? '0' : DEFAULT_MIN_CAP),
  }));

export type Fees = z.output<typeof feesSchema>;

/** The most that a rail may charge for carrying `principal`. The floor is in dollars. */
export function feeCapOn(
  principal: bigint,
  { decimals, kind }: Pick<Asset, 'decimals' | 'kind'>,
  { maxBps, minCap }: Fees,
): bigint {
  const floor = kind
    ? 0n
    : rescaleDown(parseUnits(minCap, MIN_CAP_DECIMALS), MIN_CAP_DECIMALS, decimals);
  return larger(shareOf(principal, maxBps), floor);
}
