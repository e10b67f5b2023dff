import { type Stage, type StageName, TAC_STAGES } from '../../../shared/transfer-state.ts';
import type { TransferView } from '../../../shared/views.ts';
import type { Badge } from '../../format/statuses.ts';

const STAGES: Record<StageName, Badge> = {
  found: { label: 'Found on the chain', tone: 'neutral' },
  planned: { label: 'Planned', tone: 'neutral' },
  discarded: { label: 'Discarded before signing', tone: 'neutral' },
  signed: { label: 'Signed', tone: 'active' },
  reverted: { label: 'Reverted', tone: 'bad' },
  cancelled: { label: 'Cancelled', tone: 'neutral' },
  displaced: { label: 'Displaced by another transaction', tone: 'bad' },
  lapsed: { label: 'Lapsed unused', tone: 'warn' },
  published: { label: 'Published to solvers', tone: 'active' },
  funded: { label: 'Funded', tone: 'active' },
  forwarded: { label: 'Sent on to a bridge', tone: 'active' },
  collectedInTAC: { label: 'Collected in TAC', tone: 'active' },
  includedInTACConsensus: { label: 'Included in TAC consensus', tone: 'active' },
  executedInTAC: { label: 'Executed in TAC', tone: 'active' },
  collectedInTON: { label: 'Collected in TON', tone: 'active' },
  includedInTONConsensus: { label: 'Included in TON consensus', tone: 'active' },
  executedInTON: { label: 'Executed in TON', tone: 'active' },
  fulfilled: { label: 'Fulfilled by a solver', tone: 'good' },
  delivered: { label: 'Delivered to the recipient', tone: 'good' },
  fell_back: { label: 'Sent to the fallback', tone: 'bad' },
  proven: { label: 'Delivery proven', tone: 'good' },
  withdrawn: { label: 'Escrow withdrawn by the solver', tone: 'good' },
  expired: { label: 'Expired undelivered', tone: 'warn' },
  refunded: { label: 'Refunded to the account', tone: 'good' },
};

/** TAC's bridge has neither solvers nor an escrow. */
const ON_THE_BRIDGE: Partial<Record<StageName, string>> = {
  funded: 'Left the account',
  published: 'Reached the bridge',
  fulfilled: 'Arrived',
  refunded: 'Rolled back to the account',
};

/** On TON a payment is a chain of messages, which can bounce. */
const DIRECT: Partial<Record<StageName, string>> = {
  funded: 'Left the account',
  refunded: 'Bounced back to the account',
};

const BY_RAIL: Partial<Record<string, typeof DIRECT>> = { tac: ON_THE_BRIDGE, direct: DIRECT };

export function badgeOfStage(
  { name, reason, to }: Stage,
  { rail, recipient }: Pick<TransferView, 'rail' | 'recipient'>,
): Badge {
  const { label, tone } = STAGES[name];

  if (reason !== undefined && TAC_STAGES.some((each) => each === name)) {
    return { label: `Failed: not ${label.charAt(0).toLowerCase()}${label.slice(1)}`, tone: 'bad' };
  }
  if (name === 'refunded' && to) {
    const whom = to === recipient ? 'the recipient' : 'another address';
    return { label: `Refunded to ${whom}`, tone: 'warn' };
  }
  return { label: BY_RAIL[rail]?.[name] ?? label, tone };
}
