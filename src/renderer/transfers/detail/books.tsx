import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { type Holding, type Role, repeatsAmong } from '../../../shared/holdings.ts';
import type { RailDisplay } from '../../../shared/rails.ts';
import type { TransferView } from '../../../shared/views.ts';
import { properName } from '../../../shared/words.ts';
import { useRail } from '../../api/rails.ts';
import { Address } from '../../components/address.tsx';
import { Amount } from '../../components/amount.tsx';
import { Fact, Facts } from '../../components/facts.tsx';

const LABELS: Record<Role, string> = {
  account: 'Still in the account',
  unconfirmed: 'May have left the account',
  held: 'Held in escrow',
  recipient: 'With the recipient',
  payee: 'Paid by its actions to',
  fallback: 'With the fallback',
  contract: 'Spent by its calls',
  fee: 'Paid in fees',
  returned: 'Back in the account',
  refunded_to_recipient: 'Refunded to the recipient',
  redirected: 'Refunded to another address',
  unknown: 'Not known where',
};

/** The details name the account and the recipient. Any other holder is named here. */
const NAMED: readonly Role[] = ['payee', 'fallback', 'contract', 'redirected'];

/** What left the account, and who holds each part of it now. */
export function Books({ transfer }: { transfer: TransferView }): ReactNode {
  const { books, from, holdings } = transfer;
  const display = useRail(transfer.rail);
  const inOrigin = (amount: bigint): ReactNode =>
    amount > 0n && <Amount of={{ ...from, amount }} />;

  return (
    <Facts amounts>
      <Fact label="Left the account">{inOrigin(books.left)}</Fact>
      <Fact label="Added to the escrow by others">{inOrigin(books.added)}</Fact>
      {holdings.map((holding, index) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: two fills give two equal holdings
        <Fact key={index} label={labelOf(holding, transfer, display)}>
          {NAMED.includes(holding.role) && holding.holder && (
            <Text span mr="lg">
              <Address of={holding.holder} />
            </Text>
          )}
          <Amount of={holding} />
        </Fact>
      ))}
    </Facts>
  );
}

function labelOf(
  holding: Holding,
  { from, holdings, stages }: TransferView,
  { held }: RailDisplay,
): string {
  const { role, chain } = holding;

  if (repeatsAmong(holdings, stages).includes(holding)) return 'With the recipient, paid again';
  if (role === 'held' && held) return held;

  const isAbroad = (role === 'returned' || role === 'held') && chain !== from.chain;
  return isAbroad ? `${LABELS[role]} on ${properName(chain)}` : LABELS[role];
}
