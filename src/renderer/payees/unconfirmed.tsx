// Addresses that a policy holds until a second person confirms them.
import { Button, Checkbox, Group, Modal, Stack, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { visible } from '../../shared/parsed.ts';
import { counted } from '../../shared/words.ts';
import { useApi } from '../api/api.tsx';
import { useMay } from '../api/me.ts';
import { useAction } from '../api/use-action.ts';
import { ActionButton } from '../components/action-button.tsx';
import { Allowed } from '../components/allowed.tsx';
import { Copyable } from '../components/copyable.tsx';
import { Failure } from '../components/failure.tsx';
import { DialogButton } from '../components/form/dialog-button.tsx';
import { Notice } from '../components/notice.tsx';
import type { Column } from '../components/table/column.ts';
import { ShortTable } from '../components/table/short-table.tsx';
import { Tag } from '../components/tag.tsx';
import { useReturnFocus } from '../components/use-return-focus.ts';
import { type Entry, usePayees } from './use-payees.ts';
import { placeOf } from './words.ts';

export type Waiting = Entry & { payee: string; name: string };

function useUnconfirmed(): Waiting[] {
  return (usePayees().data ?? []).flatMap(({ id: payee, name, addresses }) =>
    addresses.flatMap((entry) => (entry.needsConfirming ? { ...entry, payee, name } : [])),
  );
}

export function UnconfirmedCount(): ReactNode {
  const { length } = useUnconfirmed().filter(({ isOwn }) => !isOwn);
  return (
    useMay('approve') && length > 0 && <Tag label={`${length}`} tone="warn" hint="To confirm" />
  );
}

export function Unconfirmed(): ReactNode {
  const waiting = useUnconfirmed();
  if (waiting.length === 0) return null;

  const others = waiting.filter(({ isOwn }) => !isOwn);
  const button = others.length > 0 && (
    <Allowed to="approve">
      <DialogButton
        size="xs"
        dialog={(close) => <ConfirmDialog waiting={others} onClose={close} />}
      >
        Review
      </DialogButton>
    </Allowed>
  );
  return (
    <Notice
      tone="warn"
      title={`A second person must confirm ${counted(waiting.length, 'address', 'addresses')}`}
      action={button}
    />
  );
}

const idOf = ({ payee, key }: Waiting): string => `${payee} ${key}`;

export function ConfirmDialog(props: { waiting: readonly Waiting[]; onClose(): void }): ReactNode {
  useReturnFocus();
  const api = useApi();
  // As they were on opening, so that nothing is added to what the person is reading.
  const [waiting] = useState(props.waiting);
  const [ticked, setTicked] = useState<readonly string[]>([]);
  const chosen = waiting.filter((each) => ticked.includes(idOf(each)));
  const confirm = useAction(
    () => api.payees.confirm.call({ addresses: chosen.map(({ payee, key }) => ({ payee, key })) }),
    props.onClose,
  );

  const columns: Column<Waiting>[] = [
    {
      title: 'Checked',
      heading: (
        <Checkbox
          aria-label="All of them"
          checked={chosen.length === waiting.length}
          onChange={({ target }) => setTicked(target.checked ? waiting.map(idOf) : [])}
        />
      ),
      cell: (each) => (
        <Checkbox
          aria-label={`${each.name} on ${placeOf(each)}`}
          checked={ticked.includes(idOf(each))}
          onChange={({ target }) =>
            setTicked(
              target.checked ? [...ticked, idOf(each)] : ticked.filter((id) => id !== idOf(each)),
            )
          }
        />
      ),
    },
    { title: 'Payee', cell: ({ name }) => name },
    { title: 'Chain', cell: placeOf },
    { title: 'Address', cell: ({ address }) => <Copyable value={address} whole /> },
    { title: 'Memo', cell: ({ comment }) => visible(comment ?? '') },
    { title: 'Added by', cell: ({ added }) => added?.by },
  ];

  return (
    <Modal opened onClose={props.onClose} title="Confirm new addresses" size={980} padding="lg">
      <Stack gap="sm">
        <Text>
          Check each with its payee, by a way that you already trust. Whoever asked for the change
          may not be them.
        </Text>
        <ShortTable label="Addresses to confirm" columns={columns} rows={waiting} keyOf={idOf} />
        <Failure title="Nothing was confirmed" error={confirm.error} />
        <Group justify="flex-end" gap="xs">
          <Button variant="default" onClick={props.onClose}>
            Go back
          </Button>
          <ActionButton action={confirm} disabled={chosen.length === 0}>
            Confirm {counted(chosen.length, 'address', 'addresses')}
          </ActionButton>
        </Group>
      </Stack>
    </Modal>
  );
}
