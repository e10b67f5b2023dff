import type { Stage, StageName } from '../../../shared/transfer-state.ts';

const USUAL_ORDER: readonly StageName[] = [
  'reverted',
  'cancelled',
  'displaced',
  'lapsed',
  'published',
  'funded',
  'forwarded',
  'fulfilled',
  'delivered',
  'fell_back',
  'proven',
  'withdrawn',
  'expired',
  'refunded',
];

/** Sorts stages in their logical order, not by time, since their clocks need not agree. */
export function inOrder(stages: readonly Stage[], order = USUAL_ORDER): Stage[] {
  return stages.toSorted((a, b) => order.indexOf(a.name) - order.indexOf(b.name));
}
