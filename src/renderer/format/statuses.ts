import type { Simulation } from '../../shared/transfer.ts';
import type { Status } from '../../shared/transfer-state.ts';
import type { Tone } from '../theme/tone.ts';

export type Badge = { label: string; tone: Tone };

export const STATUS_BADGES: Record<Status, Badge> = {
  planned: { label: 'Planned', tone: 'neutral' },
  sending: { label: 'Sending', tone: 'active' },
  in_flight: { label: 'In flight', tone: 'active' },
  delivered: { label: 'Delivered', tone: 'good' },
  refund_pending: { label: 'Refund pending', tone: 'warn' },
  refundable: { label: 'Refundable', tone: 'warn' },
  refunded: { label: 'Refunded', tone: 'neutral' },
  failed: { label: 'Failed', tone: 'bad' },
  attention: { label: 'Attention', tone: 'bad' },
};

/** Its status is `failed`, but it was dropped on purpose, and nothing went wrong. */
export const DISCARDED_BADGE: Badge = { label: 'Discarded', tone: 'neutral' };

export const SIMULATION_BADGES: Record<Simulation['state'], Badge> = {
  passed: { label: 'Passed', tone: 'good' },
  failed: { label: 'Would fail', tone: 'bad' },
  unavailable: { label: 'Could not simulate', tone: 'warn' },
};
