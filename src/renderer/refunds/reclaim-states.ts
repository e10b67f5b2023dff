import type { Reclaim } from '../../shared/transfer-state.ts';

export type ReclaimWords = { label: string; emptyTitle: string; emptyAdvice: string };

export const RECLAIM_WORDS: Record<Reclaim['state'], ReclaimWords> = {
  now: {
    label: 'Reclaim now',
    emptyTitle: 'Nothing to reclaim now',
    emptyAdvice:
      'A transfer that nobody delivered appears here once its escrow opens. Until then it waits under “Reclaim later”.',
  },
  later: {
    label: 'Reclaim later',
    emptyTitle: 'Nothing is waiting for a deadline',
    emptyAdvice:
      'A transfer that can no longer be delivered waits here, with a countdown, until its escrow opens.',
  },
  returning: {
    label: 'Returning',
    emptyTitle: 'Nothing is on its way back',
    emptyAdvice:
      'A refund shows here until the money is in the account. It needs nothing from you.',
  },
};
