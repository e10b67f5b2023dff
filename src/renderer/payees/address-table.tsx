import { Group, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { visible } from '../../shared/parsed.ts';
import type { Act, PayeeView } from '../../shared/payee.ts';
import { useApi } from '../api/api.tsx';
import { useAction } from '../api/use-action.ts';
import { Allowed } from '../components/allowed.tsx';
import { Copyable } from '../components/copyable.tsx';
import { DialogButton } from '../components/form/dialog-button.tsx';
import { ReasonDialog } from '../components/form/reason-dialog.tsx';
import { Notice } from '../components/notice.tsx';
import type { Column } from '../components/table/column.ts';
import { ShortTable } from '../components/table/short-table.tsx';
import { shortTime } from '../format/time.ts';
import { TestButton } from './test-payment.tsx';
import { ConfirmDialog, type Waiting } from './unconfirmed.tsx';
import { placeOf } from './words.ts';

const COLUMNS: readonly Column<Waiting>[] = [
  { title: 'Chain', cell: placeOf },
  {
    title: 'Address',
    cell: ({ address, comment }) => (
      <>
        <Copyable value={address} whole />
        {comment && (
          <Text c="dimmed" size="xs">
            Memo {visible(comment)}
          </Text>
        )}
      </>
    ),
  },
  { title: 'Token', cell: ({ token }) => token ?? 'Any' },
  {
    title: 'Checks',
    cell: ({ added, confirmed, verified }) => (
      <>
        <Check what="Added" act={added} />
        <Check what="Confirmed" act={confirmed} />
        <Check what="Verified" act={verified} />
      </>
    ),
  },
  {
    title: 'Test payment',
    heading: null,
    align: 'right',
    cell: (entry) => !entry.verified && <TestButton entry={entry} />,
  },
];

/** Where a payee takes money, who vouched for each address, and what each still needs. */
export function AddressTable({
  payee: { id: payee, name, addresses },
}: {
  payee: PayeeView;
}): ReactNode {
  const rows = addresses.map((entry) => ({ ...entry, payee, name }));

  return (
    <>
      {rows.map(
        (entry) =>
          entry.awaits && (
            <Notice
              key={entry.key}
              tone="warn"
              title={`The address on ${placeOf(entry)} needs ${entry.awaits}`}
              action={entry.needsConfirming && <Decision entry={entry} />}
            >
              Until then, an account whose policy asks for that does not pay it.
              {entry.needsConfirming && entry.isOwn && ' You added it, so you cannot confirm it.'}
            </Notice>
          ),
      )}
      <ShortTable label="Addresses" columns={COLUMNS} rows={rows} wraps keyOf={({ key }) => key} />
    </>
  );
}

function Check({ what, act }: { what: string; act: Act | undefined }): ReactNode {
  return (
    act && (
      <Text c="dimmed" size="xs">
        {what} by {act.by}, {shortTime(act.at)}
      </Text>
    )
  );
}

function Decision({ entry }: { entry: Waiting }): ReactNode {
  return (
    <Group gap={6} wrap="nowrap">
      <Allowed to="approve">
        <DialogButton size="xs" dialog={(close) => <RejectDialog entry={entry} onClose={close} />}>
          Reject
        </DialogButton>
        {!entry.isOwn && (
          <DialogButton
            size="xs"
            dialog={(close) => <ConfirmDialog waiting={[entry]} onClose={close} />}
          >
            Confirm
          </DialogButton>
        )}
      </Allowed>
    </Group>
  );
}

function RejectDialog({ entry, onClose }: { entry: Waiting; onClose(): void }): ReactNode {
  const api = useApi();
  const { payee, key, name } = entry;
  const reject = useAction(
    ({ reason }: { reason: string }) => api.payees.reject.call({ payee, key, reason }),
    onClose,
  );

  return (
    <ReasonDialog
      title="Reject this address?"
      submit="Reject the address"
      action={reject}
      onClose={onClose}
    >
      It is taken from {name}. A payee with no other address is removed.
    </ReasonDialog>
  );
}
