import { Box } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Money } from '../../../shared/amount.ts';
import { isSameAddress } from '../../../shared/families/addresses.ts';
import type { BalanceChange } from '../../../shared/transfer.ts';
import type { NetworkView, TransferView } from '../../../shared/views.ts';
import { properName } from '../../../shared/words.ts';
import { payableTokens, useNetwork } from '../../api/network.ts';
import { useRail } from '../../api/rails.ts';
import { Amount } from '../../components/amount.tsx';
import { useNameOf } from '../../components/contacts/use-names.ts';
import { Copyable } from '../../components/copyable.tsx';
import { Notice } from '../../components/notice.tsx';
import type { Column } from '../../components/table/column.ts';
import { ShortTable } from '../../components/table/short-table.tsx';
import { SIMULATION_BADGES } from '../../format/statuses.ts';

/** Whose balance the transfer would change, or why that is not known. */
export function SimulatedChanges({ transfer }: { transfer: TransferView }): ReactNode {
  const network = useNetwork();
  const { state, reason, changes } = transfer.simulation;

  if (state !== 'passed') {
    const { label, tone } = SIMULATION_BADGES[state];
    return (
      <Notice tone={tone} title={label}>
        {reason}
      </Notice>
    );
  }

  const columns: Column<BalanceChange>[] = [
    {
      title: 'Holder',
      cell: ({ holder }) => <Holder address={holder} transfer={transfer} />,
    },
    { title: 'Chain', cell: ({ chain }) => properName(chain) },
    {
      title: 'Change',
      align: 'right',
      cell: (change) => <Amount of={moneyOf(network, transfer, change, change.delta)} signed />,
    },
    {
      title: 'Balance after',
      align: 'right',
      cell: (change) => <Amount of={moneyOf(network, transfer, change, change.after)} />,
    },
  ];

  return (
    <ShortTable
      label="Simulated balance changes"
      wraps
      columns={columns}
      rows={changes}
      keyOf={({ chain, holder, token }) => `${chain} ${holder} ${token}`}
    />
  );
}

function Holder({ address, transfer }: { address: string; transfer: TransferView }): ReactNode {
  const { holder = 'Escrow' } = useRail(transfer.rail);

  return (
    <Box maw={140}>
      <Copyable value={address} name={useNameOf(address) ?? roleOf(address, transfer) ?? holder} />
    </Box>
  );
}

function roleOf(holder: string, { account, recipient, actions }: TransferView): string | null {
  if (isSameAddress(account, holder)) return 'Account';
  if (isSameAddress(recipient, holder)) return 'Recipient';

  return actions?.payees.some((payee) => isSameAddress(payee, holder)) ? 'Payee' : null;
}

function moneyOf(
  network: NetworkView,
  transfer: TransferView,
  change: BalanceChange,
  amount: bigint,
): Money {
  const listed = payableTokens(network, change.chain);
  const gained = (change.chain === transfer.chain && transfer.actions?.tokens) || [];
  const token = [...listed, ...gained].find(
    ({ address }) => address === change.token || isSameAddress(address, change.token),
  );

  // Decimals have no default, so a token that has left config.json is shown as the chain has it.
  return { amount, ...(token ?? { token: 'base units', decimals: 0 }) };
}
