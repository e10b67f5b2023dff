import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { parseAddress } from '../../../shared/address.ts';
import { type ChainSettings, TOKEN_SYMBOL } from '../../../shared/settings.ts';
import { properName, spokenSeconds } from '../../../shared/words.ts';
import { useApi } from '../../api/api.tsx';
import { ConfirmButton } from '../../components/confirm-button.tsx';
import { Copyable } from '../../components/copyable.tsx';
import { DialogButton } from '../../components/form/dialog-button.tsx';
import { FormDialog } from '../../components/form/form-dialog.tsx';
import { HEX_INPUT } from '../../components/form/hex-input.ts';
import { useFields } from '../../components/form/use-fields.ts';
import type { Column } from '../../components/table/column.ts';
import { ROW_BUTTON } from '../../components/table/row-button.ts';
import { ShortTable } from '../../components/table/short-table.tsx';
import { textField, wholeField } from '../fields.ts';
import { SettingInput } from '../setting-input.tsx';
import { Topic } from '../topic.tsx';
import { useChange } from '../use-change.ts';

export function Feeds({ chain: { name: chain, feeds } }: { chain: ChainSettings }): ReactNode {
  const api = useApi();
  const columns: Column<ChainSettings['feeds'][number]>[] = [
    { title: 'Price of', cell: ({ currency }) => currency },
    { title: 'Contract', cell: ({ address }) => <Copyable value={address} whole /> },
    { title: 'Heartbeat', cell: ({ heartbeatSeconds }) => spokenSeconds(heartbeatSeconds) },
    {
      title: 'Remove',
      heading: null,
      align: 'right',
      cell: ({ currency }) => (
        <ConfirmButton
          trigger={{ ...ROW_BUTTON, 'aria-label': `Remove the feed of ${currency}` }}
          label="Remove"
          question={`Remove the feed of ${currency}?`}
          confirm="Remove the feed"
          perform={() => api.settings.change.call({ kind: 'remove-feed', chain, currency })}
        >
          An invoice in {currency} then needs a rate from its operator.
        </ConfirmButton>
      ),
    },
  ];
  const add = (
    <DialogButton dialog={(close) => <AddFeedDialog chain={chain} onClose={close} />}>
      Add a feed
    </DialogButton>
  );

  return (
    <Topic
      title="Price feeds"
      about="Chainlink’s prices in dollars, for invoices in other currencies."
      action={add}
    >
      {feeds.length > 0 ? (
        <ShortTable
          label="Price feeds"
          columns={columns}
          rows={feeds}
          keyOf={({ currency }) => currency}
        />
      ) : (
        <Text c="dimmed">There are none on this chain.</Text>
      )}
    </Topic>
  );
}

function AddFeedDialog({ chain, onClose }: { chain: string; onClose(): void }): ReactNode {
  const fields = useFields({
    currency: textField('', TOKEN_SYMBOL, 'Give a code, like EUR.'),
    address: { initial: '', parse: parseAddress },
    heartbeatSeconds: wholeField(86_400, 1, 604_800),
  });
  const add = useChange(
    (values: NonNullable<typeof fields.values>) => ({ kind: 'add-feed', chain, ...values }),
    onClose,
  );

  return (
    <FormDialog
      title={`Add a price feed on ${properName(chain)}`}
      submit="Add the feed"
      fields={fields}
      action={add}
      onClose={onClose}
    >
      <SettingInput
        label="Currency"
        placeholder="EUR"
        data-autofocus
        {...fields.bind('currency')}
      />
      <SettingInput
        label="Contract address"
        description="It must say that it is this currency’s feed in dollars."
        styles={HEX_INPUT}
        {...fields.bind('address')}
      />
      <SettingInput
        label="Heartbeat"
        unit="seconds"
        description="As Chainlink lists it. An older answer is not used."
        {...fields.bind('heartbeatSeconds')}
      />
    </FormDialog>
  );
}
