// Who holds how much of a transfer's money. Every sentence and figure about that derives from here.
import { formatMoney, type Money } from './amount.ts';
import { isArrival, type Stage } from './transfer-state.ts';

/**
 * `account`: it never left. `unconfirmed`: it is signed, and may or may not have left.
 * `payee`: another address that its actions paid. `contract`: one that ran calls with it.
 * `held`: in an escrow or a bridge. `redirected`: a refund to somebody else than the account.
 */
export type Role =
  | 'account'
  | 'unconfirmed'
  | 'held'
  | 'recipient'
  | 'payee'
  | 'fallback'
  | 'contract'
  | 'fee'
  | 'returned'
  | 'refunded_to_recipient'
  | 'redirected'
  | 'unknown';

/** `holder` is null where the address is not known. Scripts rely on these names: only add to them. */
export type Holding = Money & { role: Role; chain: string; holder: string | null };

/** Those that show what somebody was paid on the destination. */
export function isPayment({ role }: Holding): boolean {
  return role === 'recipient' || role === 'payee' || role === 'fallback' || role === 'contract';
}

export function isRefund({ role }: Holding): boolean {
  return role === 'returned' || role === 'refunded_to_recipient' || role === 'redirected';
}

/** What the recipient got once more from a later delivery, as when a deposit is filled twice. */
export function repeatsAmong(holdings: readonly Holding[], stages: readonly Stage[]): Holding[] {
  // One delivery can hold equal things too, such as two items of one collection.
  if (stages.filter(isArrival).length < 2) return [];

  const paid = holdings.filter(({ role }) => role === 'recipient');
  return paid.filter(({ token }, index) => paid.findIndex((each) => each.token === token) < index);
}

/** A sentence for each holding. A repeat delivery says so, or it would look like a misprint. */
export function sentencesOf(
  holdings: readonly Holding[],
  stages: readonly Stage[],
  place?: string,
): string {
  const repeats = repeatsAmong(holdings, stages);
  return holdings
    .map((each) => `${repeats.includes(each) ? 'Another ' : ''}${sentenceOf(each, place)}`)
    .join(' ');
}

/** `place` completes "… is", for money that is held. */
export function sentenceOf(holding: Holding, place = 'with the rail'): string {
  const { role, chain, holder } = holding;
  const money = formatMoney(holding);

  switch (role) {
    case 'account':
      return `${money} is still with ${holder} on ${chain}.`;
    case 'unconfirmed':
      return `It is not known whether ${money} has left ${holder} on ${chain}.`;
    case 'held':
      return `${money} is ${place}.`;
    case 'recipient':
    case 'payee':
      return `${money} went to ${holder} on ${chain}.`;
    case 'fallback':
      return `${money} went to the fallback${holder ? `, ${holder},` : ''} on ${chain}.`;
    case 'contract':
      return `${money} went to ${holder ? `the contract ${holder}` : 'the calls that it carried'} on ${chain}.`;
    case 'fee':
      return `${money} went in fees.`;
    case 'returned':
      return `${money} was refunded to ${holder} on ${chain}.`;
    case 'refunded_to_recipient':
      return `${money} was refunded to the recipient, ${holder}, on ${chain}.`;
    case 'redirected':
      return `${money} was paid to ${holder} on ${chain}, and not back to the account.`;
    case 'unknown':
      return `${money} was sent, and it is not known where it is now.`;
  }
}
