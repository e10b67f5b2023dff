import type { LineKind } from '../../shared/statement.ts';

export const KIND_WORDS: Record<LineKind, string> = {
  transfer: 'Transfer',
  fee: 'Fee',
  refund: 'Refund',
  gas: 'Gas',
  position: 'Withdrawal',
  receipt: 'Money in',
  payment: 'Money out',
  dust: 'Dust',
  unexplained: 'Unexplained',
};

export function nameOfMonth(month: string, length: 'long' | 'short' = 'long'): string {
  return new Date(month).toLocaleDateString('en-GB', {
    month: length,
    year: 'numeric',
    timeZone: 'UTC',
  });
}
