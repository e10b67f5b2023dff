import type { RailDisplay } from '../../../shared/rails.ts';
import type { CommonStage, Stage, StageName } from '../../../shared/transfer-state.ts';
import type { TransferView } from '../../../shared/views.ts';
import type { Badge } from '../../format/statuses.ts';

const STAGES: Record<CommonStage, Badge> = {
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
  fulfilled: { label: 'Fulfilled by a solver', tone: 'good' },
  delivered: { label: 'Delivered to the recipient', tone: 'good' },
  fell_back: { label: 'Sent to the fallback', tone: 'bad' },
  proven: { label: 'Delivery proven', tone: 'good' },
  withdrawn: { label: 'Escrow withdrawn by the solver', tone: 'good' },
  expired: { label: 'Expired undelivered', tone: 'warn' },
  refunded: { label: 'Refunded to the account', tone: 'good' },
};

export function badgeOfStage(
  { name, reason, to }: Stage,
  { recipient }: Pick<TransferView, 'recipient'>,
  { stages, ownStages = {} }: RailDisplay,
): Badge {
  if (!isCommon(name)) {
    const label = ownStages[name] ?? name;
    return reason === undefined
      ? { label, tone: 'active' }
      : { label: `Failed: not ${label.charAt(0).toLowerCase()}${label.slice(1)}`, tone: 'bad' };
  }
  if (name === 'refunded' && to) {
    const whom = to === recipient ? 'the recipient' : 'another address';
    return { label: `Refunded to ${whom}`, tone: 'warn' };
  }
  const { label, tone } = STAGES[name];
  return { label: stages?.[name] ?? label, tone };
}

function isCommon(name: StageName): name is CommonStage {
  return Object.hasOwn(STAGES, name);
}
