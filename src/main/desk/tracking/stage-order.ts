import type { Plan } from '../../../shared/transfer.ts';
import { type Stage, type StageName, TAC_STAGES } from '../../../shared/transfer-state.ts';

const ORDER: readonly StageName[] = [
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

/** On TON the money leaves before the bridge logs it, and a rollback follows all six of TAC's stages. */
const ORDER_FROM_TON: readonly StageName[] = [
  'reverted',
  'cancelled',
  'displaced',
  'funded',
  'published',
  ...TAC_STAGES.slice(0, 3),
  'fulfilled',
  'fell_back',
  ...TAC_STAGES.slice(3),
  'refunded',
];
const ORDER_TO_TON: readonly StageName[] = [
  'reverted',
  'cancelled',
  'displaced',
  'funded',
  'published',
  ...TAC_STAGES,
  'fulfilled',
  'delivered',
  'refunded',
];

/** Sorts stages in their logical order, not by time, since their clocks need not agree. */
export function inOrder({ from, to }: Plan, stages: readonly Stage[]): Stage[] {
  const order = to.family === 'ton' ? ORDER_TO_TON : from.family === 'ton' ? ORDER_FROM_TON : ORDER;
  return stages.toSorted((a, b) => order.indexOf(a.name) - order.indexOf(b.name));
}
