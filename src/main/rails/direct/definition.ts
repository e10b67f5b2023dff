import type { RailDisplay } from '../../../shared/rails.ts';

/** On TON a payment is a chain of messages, which can bounce. */
export const DIRECT_DISPLAY: RailDisplay = {
  title: 'Direct',
  held: 'On its way',
  stages: { funded: 'Left the account', refunded: 'Bounced back to the account' },
};
