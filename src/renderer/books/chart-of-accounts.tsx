import { Group, NativeSelect, Text, TextInput } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { BookSettings, ChartEntry } from '../../shared/chart-of-accounts.ts';
import { type Parsed, visible } from '../../shared/parsed.ts';
import { useApi } from '../api/api.tsx';
import { useAction } from '../api/use-action.ts';
import { Address } from '../components/address.tsx';
import { Allowed } from '../components/allowed.tsx';
import { ConfirmButton } from '../components/confirm-button.tsx';
import { Failure } from '../components/failure.tsx';
import { DialogButton } from '../components/form/dialog-button.tsx';
import { FormDialog } from '../components/form/form-dialog.tsx';
import { useFields } from '../components/form/use-fields.ts';
import { Section } from '../components/section.tsx';
import type { Column } from '../components/table/column.ts';
import { ROW_BUTTON } from '../components/table/row-button.ts';
import { ShortTable } from '../components/table/short-table.tsx';

type Mapped = ChartEntry & { of: string };
type Rule = BookSettings['rules'][number];
type DialogProps = { settings: BookSettings; onClose(): void };

const DATE_ORDERS = [
  { value: 'month-first', label: 'Month first: 03/31/2026' },
  { value: 'day-first', label: 'Day first: 31/03/2026' },
];

const optional = (value: string): Parsed<string> => ({ value });
const required = (value: string): Parsed<string> =>
  value ? { value } : { error: 'It is missing.' };

export function ChartOfAccounts(): ReactNode {
  const api = useApi();
  const { data: settings, error, refetch } = useQuery(api.books.settings.queryOptions());
  if (!settings)
    return <Failure title="The chart could not be read" error={error} onRetry={refetch} />;

  const accounts: Column<Mapped>[] = [
    { title: 'What Waybill posts', cell: ({ of }) => visible(of) },
    { title: 'Your account', cell: ({ name }) => visible(name) },
    { title: 'Code', cell: ({ code }) => visible(code) },
    {
      title: 'Edit',
      heading: null,
      align: 'right',
      cell: (entry) => (
        <Allowed to="books">
          <DialogButton
            {...ROW_BUTTON}
            aria-label={`Edit ${entry.of}`}
            dialog={(close) => <AccountDialog entry={entry} settings={settings} onClose={close} />}
          >
            Edit
          </DialogButton>
        </Allowed>
      ),
    },
  ];
  const rules: Column<Rule>[] = [
    { title: 'Money', cell: ({ direction }) => (direction === 'in' ? 'In, from' : 'Out, to') },
    { title: 'Address', cell: ({ counterparty }) => <Address of={counterparty} whole /> },
    { title: 'Category', cell: ({ category }) => visible(category) },
    {
      title: 'Remove',
      heading: null,
      align: 'right',
      cell: (rule) => (
        <Allowed to="books">
          <ConfirmButton
            label="Remove"
            trigger={ROW_BUTTON}
            question="Remove this rule?"
            confirm="Remove the rule"
            perform={() =>
              api.books.configure.call({ rules: settings.rules.filter((each) => each !== rule) })
            }
          >
            What it has classified stays so.
          </ConfirmButton>
        </Allowed>
      ),
    },
  ];

  return (
    <>
      <Group justify="space-between">
        <Text c="dimmed">
          QuickBooks and NetSuite find an account by its name, and Xero by its code. A category
          appears here once it is used.
        </Text>
        <Allowed to="books">
          <DialogButton dialog={(close) => <OptionsDialog settings={settings} onClose={close} />}>
            Export options
          </DialogButton>
        </Allowed>
      </Group>
      <ShortTable
        label="Chart of accounts"
        columns={accounts}
        rows={settings.accounts}
        keyOf={({ of }) => of}
      />
      {settings.rules.length > 0 && (
        <Section title="Rules">
          <ShortTable
            label="Rules"
            columns={rules}
            rows={settings.rules}
            keyOf={({ direction, counterparty }) => direction + counterparty}
          />
        </Section>
      )}
    </>
  );
}

function AccountDialog({ entry, settings, onClose }: DialogProps & { entry: Mapped }): ReactNode {
  const api = useApi();
  const fields = useFields<ChartEntry>({
    name: { initial: entry.name, parse: required },
    code: { initial: entry.code, parse: optional },
  });
  const others = settings.chart.filter(({ of }) => of !== entry.of);
  const save = useAction(
    (edited: ChartEntry) =>
      api.books.configure.call({ chart: [...others, { ...entry, ...edited }] }),
    onClose,
  );

  return (
    <FormDialog
      title={visible(entry.of)}
      submit="Save the account"
      fields={fields}
      action={save}
      onClose={onClose}
    >
      <TextInput
        label="Your account"
        description="Write a subaccount as Parent:Child."
        maxLength={200}
        data-autofocus
        {...fields.bind('name')}
      />
      <TextInput label="Code" maxLength={200} {...fields.bind('code')} />
    </FormDialog>
  );
}

function OptionsDialog({ settings, onClose }: DialogProps): ReactNode {
  type Options = Omit<BookSettings, 'chart' | 'rules'>;
  const api = useApi();
  const fields = useFields<Options>({
    dateOrder: {
      initial: settings.dateOrder,
      parse: (text) => ({ value: text === 'day-first' ? text : 'month-first' }),
    },
    xeroTaxRate: { initial: settings.xeroTaxRate, parse: required },
    netsuiteSubsidiary: { initial: settings.netsuiteSubsidiary, parse: optional },
    payer: { initial: settings.payer, parse: optional },
  });
  const save = useAction((options: Options) => api.books.configure.call(options), onClose);

  return (
    <FormDialog
      title="Export options"
      submit="Save the options"
      fields={fields}
      action={save}
      onClose={onClose}
    >
      <NativeSelect
        label="Dates, for QuickBooks and NetSuite"
        data={DATE_ORDERS}
        {...fields.bind('dateOrder')}
      />
      <TextInput label="Tax rate, for Xero" maxLength={200} {...fields.bind('xeroTaxRate')} />
      <TextInput
        label="Subsidiary, for NetSuite"
        maxLength={200}
        {...fields.bind('netsuiteSubsidiary')}
      />
      <TextInput
        label="Your company's name, for remittance advice"
        maxLength={200}
        {...fields.bind('payer')}
      />
    </FormDialog>
  );
}
