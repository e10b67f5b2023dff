// Bandwidth and energy. Prices are in sun, and are mainnet's.
import { USDT } from './addresses.ts';
import type { Trace } from './vm.ts';

/** By the names that `getchainparameters` gives them. */
export const PARAMETERS = {
  getCreateAccountFee: 100_000,
  getTransactionFee: 1_000,
  getCreateNewAccountFeeInSystemContract: 1_000_000,
  getEnergyFee: 100,
  getMultiSignFee: 1_000_000,
  getMaxFeeLimit: 15_000_000_000,
  getFreeNetLimit: 600,
  getMemoFee: 1_000_000,
};

/** Bandwidth is also charged for this many bytes of result. */
export const RESULT_BYTES = 64;

export const DAY_MS = 86_400_000;

export type Usage = { amount: number; timeMs: number };

/** What was used comes back evenly over a day. */
export function usedAt(usage: Usage | undefined, timeMs: number): number {
  if (!usage) return 0;

  const share = 1 - Math.max(0, timeMs - usage.timeMs) / DAY_MS;
  return Math.max(0, Math.round(usage.amount * share));
}

/** The TVM's price for writing a slot that was empty, and for any other. */
const SLOT = { fresh: 20_000, rewritten: 5_000 };

/** Mainnet multiplies what a busy contract uses. */
const USDT_FACTOR = 4.4;

// Gas is not energy. With the slots, these give mainnet's figures for USDT: 4,062 for a balance,
// and 64,285 for a transfer or 130,285 to a new holder. Any other call is an estimate.
const USDT_CALL = 4_062;
const USDT_EVENT = 16_223;
const OTHER_CALL = 2_000;
const OTHER_EVENT = 2_000;

/** `penalty` is the part of `total` that is USDT's surcharge. */
export type Energy = { total: number; penalty: number };

export function energyOf({ entered, logs, writes, fresh }: Trace): Energy {
  let [usdt, other] = [0, 0];

  for (const address of entered) {
    if (address === USDT) usdt += USDT_CALL;
    else other += OTHER_CALL;
  }
  for (const { address } of logs) {
    if (address === USDT) usdt += USDT_EVENT;
    else other += OTHER_EVENT;
  }
  for (const cell of Object.keys(writes)) {
    const price = fresh.includes(cell) ? SLOT.fresh : SLOT.rewritten;
    if (cell.startsWith(USDT)) usdt += Math.round(price * USDT_FACTOR);
    else other += price;
  }

  return { total: usdt + other, penalty: usdt - Math.round(usdt / USDT_FACTOR) };
}
