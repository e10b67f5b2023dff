import { Group, Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { RATE_PATTERN } from '../../shared/invoice.ts';
import type { Parsed } from '../../shared/parsed.ts';
import { listed } from '../../shared/words.ts';
import { useApi } from '../api/api.tsx';
import { useAction } from '../api/use-action.ts';
import { Allowed } from '../components/allowed.tsx';
import { DialogButton } from '../components/form/dialog-button.tsx';
import { FormDialog } from '../components/form/form-dialog.tsx';
import { useFields } from '../components/form/use-fields.ts';
import { Notice } from '../components/notice.tsx';
import { nameOfMonth } from './words.ts';

export function Unpriced({ month, tokens }: { month: string; tokens: string[] }): ReactNode {
  if (tokens.length === 0) return null;

  const buttons = tokens.map((token) => (
    <DialogButton
      key={token}
      size="compact-sm"
      dialog={(close) => <PriceDialog token={token} month={month} onClose={close} />}
    >
      Price {token}
    </DialogButton>
  ));

  return (
    <Notice
      tone="neutral"
      title={`No feed gave a dollar price for ${listed(tokens)}`}
      action={
        <Allowed to="books">
          <Group gap="xs">{buttons}</Group>
        </Allowed>
      }
    />
  );
}

type Props = { token: string; month: string; onClose(): void };

function PriceDialog({ token, month, onClose }: Props): ReactNode {
  const api = useApi();
  const fields = useFields({ dollars: { initial: '', parse: parseDollars } });
  const save = useAction(
    ({ dollars }: { dollars: string }) => api.books.price.call({ token, month, dollars }),
    onClose,
  );

  return (
    <FormDialog
      title={`${token} in ${nameOfMonth(month)}`}
      submit="Save the price"
      fields={fields}
      action={save}
      onClose={onClose}
    >
      <Text>It values the month’s lines that have no price, and cannot be changed afterwards.</Text>
      <TextInput
        label={`Dollars for one ${token}`}
        inputMode="decimal"
        data-autofocus
        {...fields.bind('dollars')}
      />
    </FormDialog>
  );
}

function parseDollars(text: string): Parsed<string> {
  return RATE_PATTERN.test(text) ? { value: text } : { error: 'Give a price such as 3150.20.' };
}
