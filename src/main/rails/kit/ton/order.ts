import type { Family } from '../../../../shared/families/family.ts';
import type { OutgoingMessages } from '../../../chains/ton/outbox/sign.ts';
import type { Outcome, TonMessage } from '../../../journal/model/records.ts';
import type { Carried } from '../rail.ts';

/** What every rail from TON keeps: the very messages that were checked, one for each asset. */
export type TonOrder = {
  messages: TonMessage[];
  /**
   * For a found transfer: the logical time of each message. Otherwise the funding's outcome has
   * them.
   */
  sent?: bigint[];
};

/** Null where the wallet skipped a message. */
export function timesSent(id: string, order: TonOrder, funding: Outcome): (bigint | null)[] {
  return order.sent ?? funding.sent?.[id] ?? [];
}

export async function outgoingMessagesOf(
  _context: unknown,
  transfers: readonly Carried<TonOrder, 'ton', Family>[],
): Promise<OutgoingMessages[]> {
  return transfers.map(({ id, plan }) => ({
    transfer: id,
    messages: plan.order.messages,
    sendBy: plan.sendBy,
  }));
}
