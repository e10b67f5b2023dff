import { Button, Menu, Text, TextInput } from '@mantine/core';
import { useDisclosure } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import { RATE_PATTERN } from '../../shared/invoice.ts';
import type { BatchView } from '../../shared/views.ts';
import { useApi } from '../api/api.tsx';
import { type Action, useAction } from '../api/use-action.ts';
import { FormDialog } from '../components/form/form-dialog.tsx';
import { useFields } from '../components/form/use-fields.ts';
import { paths } from '../routing/paths.ts';
import { textField } from '../settings/fields.ts';
import { ScheduleDialog } from './schedule-dialog.tsx';

type Rates = Record<string, string>;

/** The batch's screen holds it, so as to show its error. */
export function useRepeat({
  id,
}: BatchView): Action<Rates, { batch: string } | { currencies: string[] }> {
  const api = useApi();
  const [, navigate] = useLocation();
  return useAction(
    (rates: Rates) => api.automation.repeat.call({ batch: id, rates }),
    (made) => 'batch' in made && navigate(paths.batch(made.batch)),
  );
}

export function RepeatButton(props: {
  batch: BatchView;
  repeat: ReturnType<typeof useRepeat>;
}): ReactNode {
  const { batch, repeat } = props;
  const [isScheduling, { open, close }] = useDisclosure();

  return (
    <>
      <Menu position="bottom-end">
        <Menu.Target>
          <Button variant="default" loading={repeat.busy}>
            Repeat
          </Button>
        </Menu.Target>
        <Menu.Dropdown>
          <Menu.Item onClick={() => repeat.run({})}>Once, as a new draft</Menu.Item>
          <Menu.Item onClick={open}>On a schedule…</Menu.Item>
        </Menu.Dropdown>
      </Menu>
      {isScheduling && <ScheduleDialog batch={batch} onClose={close} />}
      {repeat.result && 'currencies' in repeat.result && (
        <RatesDialog currencies={repeat.result.currencies} repeat={repeat} />
      )}
    </>
  );
}

function RatesDialog(props: { currencies: string[]; repeat: Action<Rates> }): ReactNode {
  const { currencies, repeat } = props;
  const fields = useFields<Rates>(
    Object.fromEntries(
      currencies.map((each) => [each, textField('', RATE_PATTERN, 'Write it like 1.085.')]),
    ),
  );

  return (
    <FormDialog
      title="Today’s rates"
      submit="Make the draft"
      fields={fields}
      action={repeat}
      onClose={repeat.reset}
    >
      <Text>
        This batch paid invoices. Its rates are not used again, and no feed gives today’s.
      </Text>
      {currencies.map((currency) => (
        <TextInput
          key={currency}
          label={`Dollars for one ${currency}`}
          {...fields.bind(currency)}
        />
      ))}
    </FormDialog>
  );
}
