import pLimit from 'p-limit';
import { parseUnits } from 'viem';
import { formatMoney } from '../../../shared/amount.ts';
import { RefusedError } from '../../../shared/errors.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { Offer } from '../../../shared/transfer.ts';
import type { Terms } from '../kit/rail.ts';

const QUOTES_AT_ONCE = 8;
const OFFER_SECONDS = 300;

/** An executor's fee cannot be topped up, so one that was quoted long ago is not sent. */
const SEND_WITHIN_SECONDS = 3_600;

/** A refusal is that one transfer's error. An unavailable node or sequencer stops them all. */
export function offerEach<R, Order>(
  requests: readonly R[],
  now: number,
  { priced }: Terms,
  offerOne: (request: R) => Promise<Omit<Offer<Order>, 'validUntil' | 'sendBy'>>,
): Promise<Parsed<Offer<Order>>[]> {
  const limit = pLimit(QUOTES_AT_ONCE);

  const offers = limit.map(requests, async (request): Promise<Parsed<Offer<Order>>> => {
    try {
      return {
        value: {
          ...(await offerOne(request)),
          validUntil: now + OFFER_SECONDS,
          sendBy: now + SEND_WITHIN_SECONDS,
        },
      };
    } catch (error) {
      if (error instanceof RefusedError) return { error: error.message };
      throw error;
    } finally {
      priced();
    }
  });
  return offers.finally(limit.clearQueue);
}

export function refuseAboveCap(
  fees: bigint,
  coin: { token: 'TON' | 'TAC'; decimals: number },
  cap: number,
): void {
  if (fees <= parseUnits(cap.toFixed(9), coin.decimals)) return;

  const key = coin.token === 'TON' ? 'maxFeeTon' : 'maxFeeTac';
  throw new RefusedError(
    `The bridge asks ${formatMoney({ ...coin, amount: fees })} in fees, above rails.tac.${key} (${cap}).`,
  );
}
