import type { StageName } from '../../../shared/transfer-state.ts';

/** In the order in which a round trip passes them, under TAC's own names. */
export const TAC_STAGES = [
  'collectedInTAC',
  'includedInTACConsensus',
  'executedInTAC',
  'collectedInTON',
  'includedInTONConsensus',
  'executedInTON',
] as const;

/** On TON the money leaves before the bridge logs it, and a rollback follows all six of TAC's stages. */
export const ORDER_FROM_TON: readonly StageName[] = [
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

export const ORDER_TO_TON: readonly StageName[] = [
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
