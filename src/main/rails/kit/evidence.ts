import type { Address, Hex } from 'viem';
import { larger, shareOf } from '../../../shared/amount.ts';
import type { Family, TxId } from '../../../shared/families/family.ts';
import type { Asset } from '../../../shared/transfer.ts';
import type { Stage, StageName } from '../../../shared/transfer-state.ts';
import { isoTime } from '../../../shared/words.ts';
import type { Expected } from '../../chains/evm/find-logs.ts';
import type { TokenTransfer } from '../../chains/evm/logs.ts';
import type { End, Followed } from './observation.ts';

export type Place<F extends Family = 'evm'> = { tx: TxId<F>; block: number | null; time: number };

export function stageAt(
  name: StageName,
  chain: string,
  { tx, block, time }: Place<Family>,
  amount: bigint | null = null,
): Stage {
  return { name, at: isoTime(time), chain, tx, block, amount };
}

/**
 * A log that must exist at one end of a transfer, according to state. `isItsStage` picks the stages
 * that it produces.
 */
export function expecting<T extends Followed<unknown, Family, Family>>(
  transfer: T,
  end: End,
  key: string,
  isItsStage: (stage: Stage) => boolean,
): Expected & { transfer: T } {
  const { plan, cursor, lastSeen, funding } = transfer;
  const { chain } = end === 'origin' ? plan.from : plan.to;

  return {
    transfer,
    key,
    after: cursor[end],
    seenIn: lastSeen.flatMap((stage) =>
      stage.chain === chain && isItsStage(stage) ? (stage.block ?? []) : [],
    ),
    likelyFrom: funding.time,
  };
}

/** A refund pays its own gas, and on the destination a swap too. It may cost this much, all told. */
const REFUND_COST = { wholeTokens: 10n, bps: 100 };

/**
 * The smallest refund of `whole` that counts, where the rail decides the amount. Less does not
 * allow a resend.
 */
export function leastRefund(whole: bigint, { decimals }: Asset): bigint {
  const cost = REFUND_COST.wholeTokens * 10n ** BigInt(decimals) + shareOf(whole, REFUND_COST.bps);
  return larger(1n, whole - cost);
}

type Payment = { tx: Hex; token: Address; to: Address; amount: bigint; item?: bigint };

export type PaymentMatcher = {
  (payment: Payment): boolean;
  /**
   * The amount that was paid instead, if it is slightly less. Call it after the exact payments are
   * matched.
   */
  shortOf(payment: Payment): bigint | undefined;
};

/**
 * Tether's contract caps its fee at 0.2%. A payment that is short by more than this is a different
 * one.
 */
const MOST_TOKEN_FEE_BPS = 1_000;

/**
 * Checks whether a token really made a payment. Each log matches only once, so that one payment
 * cannot pass for two equal ones in the same transaction.
 */
export function paymentMatcher(logs: readonly TokenTransfer[]): PaymentMatcher {
  const keyOf = ({ tx, token, to, item }: Payment): string => [tx, token, to, item].join();
  const unclaimed = Map.groupBy(logs, (log) => keyOf({ ...log, token: log.address }));

  function claim(payment: Payment, least: bigint): bigint | undefined {
    const alike = unclaimed.get(keyOf(payment)) ?? [];
    const index = alike.findIndex(({ amount }) => amount >= least && amount <= payment.amount);
    return index === -1 ? undefined : alike.splice(index, 1)[0]?.amount;
  }

  return Object.assign((payment: Payment) => claim(payment, payment.amount) !== undefined, {
    shortOf: (payment: Payment) =>
      claim(payment, payment.amount - shareOf(payment.amount, MOST_TOKEN_FEE_BPS)),
  });
}
