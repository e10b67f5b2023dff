import { ActionIcon, Group, Text } from '@mantine/core';
import { X } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import { visible } from '../../../shared/parsed.ts';
import type { Problem } from '../../../shared/problem.ts';
import { DIRECT } from '../../../shared/rails.ts';
import type { BatchView, TransferView } from '../../../shared/views.ts';
import { isOffEvm, useNetwork } from '../../api/network.ts';
import type { Action } from '../../api/use-action.ts';
import { Address } from '../../components/address.tsx';
import { useNameOf } from '../../components/contacts/use-names.ts';
import { RailName } from '../../components/rail-name.tsx';
import type { Column } from '../../components/table/column.ts';
import { PagedTable } from '../../components/table/paged-table.tsx';
import { RowLink } from '../../components/table/row-link.tsx';
import { useOpenTransfer } from '../../routing/use-open-transfer.ts';
import { COLUMNS, TransferRoute } from '../../transfers/columns.tsx';
import { nameOf } from '../../transfers/transfer-link.tsx';
import { useTransfers } from '../../transfers/use-transfers.ts';
import { RowChecks } from './row-checks.tsx';
import { isUnsimulated } from './simulation.ts';

type Props = {
  batch: BatchView;
  /** Takes a transfer's id. Null where the batch is corrected in its file instead. */
  takeOut: Action<string> | null;
  /** Gives the memos the room of the fees' column. */
  forApprover?: boolean;
};

const AMOUNT_THEN_FEE = [
  { ...COLUMNS.amount, width: 140 },
  { ...COLUMNS.fee, width: 124 },
];

const AMOUNT_AND_FEE: Column<TransferView> = {
  title: 'Amount and fee',
  width: 176,
  align: 'right',
  cell: (transfer) => (
    <>
      {COLUMNS.amount.cell(transfer)}
      <Group c="dimmed" fz="xs" gap="0 4px" justify="flex-end">
        Fee {COLUMNS.fee.cell(transfer)}
      </Group>
    </>
  ),
};

/** The transfers that approval would sign, each with its recipient's address in full. */
export function PlannedTable({ batch: { id, review }, takeOut, forApprover }: Props): ReactNode {
  const list = useTransfers({ batch: id, status: ['planned'], sort: 'created', direction: 'asc' });
  const warnings = useMemo(() => Map.groupBy(review.warnings, ({ line }) => line), [review]);
  const errors = useMemo(() => Map.groupBy(review.errors, ({ line }) => line), [review]);
  const network = useNetwork();
  // A TON or Solana address is up to six characters longer, which leaves no room for a column of fees.
  const hasLongAddresses = review.payouts.some(({ chain }) => isOffEvm(network, chain));

  const columns: Column<TransferView>[] = [
    { title: 'Transfer', cell: (transfer) => <NameAndLine transfer={transfer} /> },
    {
      title: 'Recipient',
      width: hasLongAddresses ? 364 : 324,
      cell: (transfer) => <Recipient {...transfer} />,
    },
    { ...COLUMNS.route, width: 152, cell: (transfer) => <RouteAndRail transfer={transfer} /> },
    ...(hasLongAddresses || forApprover ? [AMOUNT_AND_FEE] : AMOUNT_THEN_FEE),
    {
      title: 'Checks',
      width: isUnsimulated(review) ? 196 : 156,
      cell: ({ simulation, line, recipient }) => (
        <RowChecks
          simulation={simulation}
          refusal={refusalAmong(errors.get(line), recipient)}
          warnings={warnings.get(line)}
        />
      ),
    },
  ];

  return (
    <PagedTable
      label="Transfers"
      list={list}
      columns={takeOut ? [...columns, takeOutColumn(takeOut)] : columns}
      keyOf={(transfer) => transfer.id}
      empty={null}
    />
  );
}

/** The rows of a JSON file may share a line, so the error must be about this recipient too. */
function refusalAmong(errors: Problem[] | undefined, recipient: string): Problem | undefined {
  return errors?.find(
    ({ code, column, message }) =>
      (code === 'frozen_recipient' || code === 'listed_recipient' || code === 'bad_recipient') &&
      (column === 'actions' || message.includes(recipient)),
  );
}

/** Shows the line number, since the errors and warnings above the table refer to rows by line. */
function NameAndLine({ transfer }: { transfer: TransferView }): ReactNode {
  const { id, line, memo } = transfer;
  const aside = memo ? `Line ${line} · ${visible(memo)}` : `Line ${line}`;

  return (
    <>
      <RowLink href={useOpenTransfer().hrefOf(id)}>{nameOf(transfer)}</RowLink>
      <Text c="dimmed" size="xs" lh="16px" truncate title={aside}>
        {aside}
      </Text>
    </>
  );
}

/** The file's name for them is only a label, so it is set apart from the address book's. */
function Recipient({ recipient, name, category }: TransferView): ReactNode {
  const isBooked = useNameOf(recipient) !== undefined;
  const label = visible([name, category].filter(Boolean).join(' · '));

  return (
    <>
      <Address of={recipient} whole stacked />
      {label && !isBooked && (
        <Text c="dimmed" size="xs" lh="16px" truncate title={label}>
          {label}
        </Text>
      )}
    </>
  );
}

function RouteAndRail({ transfer }: { transfer: TransferView }): ReactNode {
  return (
    <>
      <TransferRoute transfer={transfer} />
      {transfer.rail !== DIRECT && (
        <Text c="dimmed" size="xs" lh="16px">
          by <RailName of={transfer.rail} />
        </Text>
      )}
      {transfer.notBefore && (
        <Text c="dimmed" size="xs" lh="16px">
          on {transfer.payDate}
        </Text>
      )}
    </>
  );
}

function takeOutColumn({ run, busy }: Action<string>): Column<TransferView> {
  return {
    title: 'Take out',
    heading: null,
    width: 48,
    cell: (transfer) => (
      <ActionIcon
        variant="subtle"
        color="gray"
        size={24}
        display="flex"
        aria-label={`Take out ${nameOf(transfer)}`}
        title="Take it out of the batch"
        disabled={busy}
        // The second half of a double click could land on the row that moves up.
        onClick={({ detail: clicks }) => clicks <= 1 && run(transfer.id)}
      >
        <X size={15} />
      </ActionIcon>
    ),
  };
}
