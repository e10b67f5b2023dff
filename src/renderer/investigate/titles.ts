import { own } from '../../shared/collections.ts';
import type { Finding } from '../../shared/investigation.ts';
import type { RailDisplay } from '../../shared/rails.ts';
import type { Badge } from '../format/statuses.ts';
import type { Tone } from '../theme/tone.ts';

const TITLES: Record<string, [label: string, tone: Tone]> = {
  unknown: ['It could not be looked up', 'warn'],
  held: ['Held, and not signed yet', 'warn'],
  resending: ['To be sent again', 'active'],
  awaits_part: ['Waits for an earlier part', 'neutral'],
  not_signed: ['Not signed yet', 'neutral'],
  discarded: ['Discarded', 'neutral'],
  never_broadcast: ['Signed, and never broadcast', 'warn'],
  behind_nonce: ['Stuck behind another transaction', 'warn'],
  awaiting_block: ['Waiting for a block', 'active'],
  handed_over: ['Waiting for somebody else to send it', 'active'],
  reverted: ['Its transaction reverted', 'bad'],
  not_sent: ['It never left', 'neutral'],
  nodes_disagree: ['One node shows a delivery', 'bad'],
  proof_contradicts: ['A proof contradicts the node', 'bad'],
  delivered_unfunded: ['Delivered, and never paid for', 'bad'],
  delivered_and_refunded: ['Delivered, and also refunded', 'bad'],
  delivered_short: ['Delivered, but not in full', 'bad'],
  fell_back: ['Delivered to the fallback', 'bad'],
  service_disagrees: ['The service and the chain disagree', 'warn'],
  unfunded: ['Never funded', 'warn'],
  partly_funded: ['Only partly funded', 'warn'],
  wrong_token: ['The wrong token is in its escrow', 'warn'],
  overfunded: ['Overfunded', 'warn'],
  refunded_nothing_moved: ['Marked refunded, with nothing moved', 'warn'],
  unknown_to_service: ['The service does not know of it', 'warn'],
  calls_would_revert: ['Its delivery would revert', 'bad'],
  reward_too_low: ['Its reward is too low', 'warn'],
  slow: ['Slower than usual', 'warn'],
  needs_completion: ['Waiting to be completed', 'warn'],
  on_its_way: ['On its way', 'active'],
  not_withdrawn: ['Delivered. The solver has not collected', 'good'],
  not_proven: ['Delivered, and not yet proven', 'good'],
  delivered: ['Delivered', 'good'],
  refundable: ['Not delivered, and refundable now', 'warn'],
  expired: ['Expired, and refundable later', 'warn'],
  resendable: ['It can be paid again now', 'neutral'],
  cancellable: ['It can be refunded early', 'warn'],
  cancellation_unproven: ['Cancelled, and not yet proven', 'active'],
  refund_due: ['A refund is due', 'active'],
  refunded_to_recipient: ['Refunded to the recipient', 'warn'],
  refunded: ['Refunded', 'good'],
};

export function titleOf({ code }: Finding, { findings = {} }: RailDisplay): Badge {
  const [label, tone] = own(TITLES, code) ?? ['It needs a person’s attention', 'bad'];
  return own(findings, code) ?? { label, tone };
}
