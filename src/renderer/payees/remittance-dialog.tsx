import { Group, Text, TextInput } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { PayeeView } from '../../shared/payee.ts';
import { useApi } from '../api/api.tsx';
import { useAction } from '../api/use-action.ts';
import { FormDialog } from '../components/form/form-dialog.tsx';
import { type Field, useFields } from '../components/form/use-fields.ts';
import { saveFile } from '../components/save-file.ts';

type Props = { payee: PayeeView; onClose(): void };

function dayField(initial: string): Field<string> {
  return { initial, parse: (text) => (text ? { value: text } : { error: 'Choose a day.' }) };
}

export function RemittanceDialog({ payee, onClose }: Props): ReactNode {
  const api = useApi();
  const today = new Date().toISOString().slice(0, 10);
  const fields = useFields({
    since: dayField(`${today.slice(0, 8)}01`),
    until: dayField(today),
    payer: { initial: '', parse: (value: string) => ({ value }) },
  });
  const company = useQuery(api.books.settings.queryOptions()).data?.payer;

  const save = useAction(async (request: { since: string; until: string; payer: string }) => {
    const { name, html } = await api.payees.remittance.call({ id: payee.id, ...request });
    saveFile(name, html);
  }, onClose);

  return (
    <FormDialog
      title="Remittance advice"
      submit="Save the page"
      fields={fields}
      action={save}
      onClose={onClose}
    >
      <Text>
        A page to print or send, with the reference, amount and hash of each payment that reached{' '}
        {payee.name}. It has no memos or notes. Days are in UTC.
      </Text>
      <Group grow align="flex-start">
        <TextInput
          type="date"
          label="From"
          max="9999-12-31"
          data-autofocus
          {...fields.bind('since')}
        />
        <TextInput type="date" label="To" max="9999-12-31" {...fields.bind('until')} />
      </Group>
      <TextInput
        label="Paid by"
        description="By default, your company's name in Books, under Chart of accounts › Export options."
        placeholder={company}
        maxLength={200}
        {...fields.bind('payer')}
      />
    </FormDialog>
  );
}
