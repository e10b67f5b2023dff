import type { ReactNode } from 'react';
import type { Books as Entries } from '../../../shared/standing.ts';
import type { TransferView } from '../../../shared/views.ts';
import { Amount } from '../../components/amount.tsx';
import { Fact, Facts } from '../../components/facts.tsx';
import { fellBack } from './attention.tsx';

const ENTRIES: readonly [keyof Entries, string][] = [
  ['left', 'Left the account'],
  ['added', 'Added to the escrow by others'],
  ['delivered', 'With the recipient'],
  ['fees', 'Paid in fees'],
  ['held', 'Held in escrow'],
  ['returned', 'Back in the account'],
];

/** What left the account, and each place where some of it is now. */
export function Books({ transfer }: { transfer: TransferView }): ReactNode {
  const { books, from } = transfer;

  return (
    <Facts amounts>
      {ENTRIES.map(([entry, label]) => (
        <Fact key={entry} label={placeOf(entry, transfer) ?? label}>
          {books[entry] !== 0n && <Amount of={{ ...from, amount: books[entry] }} />}
        </Fact>
      ))}
    </Facts>
  );
}

/** Where money is, if not straight with the recipient or in an escrow. */
function placeOf(entry: keyof Entries, transfer: TransferView): string | null {
  if (entry === 'held' && transfer.rail === 'tac') return 'In the bridge';
  if (entry === 'held' && transfer.rail === 'direct') return 'On its way';
  if (entry !== 'delivered') return null;

  if (transfer.paidByRefund) return 'Refunded to the recipient';
  if (fellBack(transfer)) return 'With the fallback';
  if (transfer.riders.call) return 'With the proxy';
  return transfer.actions && 'Put into the actions';
}
