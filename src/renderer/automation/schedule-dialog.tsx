import { Button, FileButton, Group, NativeSelect, Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import type { Rule, Schedule } from '../../shared/automation.ts';
import { unique } from '../../shared/collections.ts';
import { RefusedError } from '../../shared/errors.ts';
import { visible } from '../../shared/parsed.ts';
import { withReadingOf } from '../../shared/reading.ts';
import type { BatchView } from '../../shared/views.ts';
import { useApi } from '../api/api.tsx';
import { useNetwork } from '../api/network.ts';
import { useAction } from '../api/use-action.ts';
import { useOpenFile } from '../batches/opening/use-open-file.tsx';
import { Failure } from '../components/failure.tsx';
import { FormDialog } from '../components/form/form-dialog.tsx';
import { useFields } from '../components/form/use-fields.ts';
import { paths } from '../routing/paths.ts';
import { optional, required } from './fields.ts';

const CUSTOM = 'custom';
const WEEKDAYS = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ');

/** Each value is the last three fields of a cron expression. Not every month has a 29th. */
const DAYS = [
  {
    group: 'Monthly',
    items: [
      { value: 'LW * *', label: 'The last weekday of each month' },
      { value: 'L * *', label: 'The last day of each month' },
      ...Array.from({ length: 28 }, (_, index) => ({
        value: `${index + 1} * *`,
        label: `Day ${index + 1} of each month`,
      })),
    ],
  },
  {
    group: 'Weekly',
    items: WEEKDAYS.map((day, index) => ({ value: `* * ${index + 1}`, label: `Every ${day}` })),
  },
  {
    group: 'Other',
    items: [
      { value: '* * 1-5', label: 'Every weekday' },
      { value: '* * *', label: 'Every day' },
      { value: CUSTOM, label: 'By a cron expression' },
    ],
  },
];

function choicesOf(cron = '0 9 LW * *'): { days: string; time: string } {
  const [, minute = '0', hour = '9', days = ''] = /^(\d+) (\d+) (.*)$/.exec(cron) ?? [];
  const isListed = DAYS.some(({ items }) => items.some(({ value }) => value === days));
  return {
    days: isListed ? days : CUSTOM,
    time: `${hour.padStart(2, '0')}:${minute.padStart(2, '0')}`,
  };
}

type Props = {
  /** Its rows are repeated, in place of a file. */
  batch?: BatchView;
  rule?: Pick<Rule<Schedule>, 'name' | 'terms'>;
  onClose(): void;
};

export function ScheduleDialog({ batch, rule, onClose }: Props): ReactNode {
  const api = useApi();
  const [, navigate] = useLocation();
  const { accounts, defaults } = useNetwork();
  const { openFile, dialog } = useOpenFile();
  const open = useAction((file: File) => openFile(file));
  const terms = rule?.terms;
  const zone = terms?.timeZone ?? Intl.DateTimeFormat().resolvedOptions().timeZone;
  const chosen = choicesOf(terms?.cron);

  const fields = useFields({
    name: required(rule?.name ?? batch?.name.replace(/\.\w+$/, '') ?? ''),
    account: optional(terms?.options.account ?? defaults.account ?? accounts[0]?.name),
    days: required(chosen.days),
    time: required(chosen.time),
    cron: required(terms?.cron ?? '0 9 1 * *'),
    timeZone: required(zone),
  });

  const save = useAction(
    async ({ name, account, days, time, cron, timeZone }: NonNullable<typeof fields.values>) => {
      const file = open.result;
      const source = batch
        ? { batch: batch.id }
        : file && {
            ...file,
            options: { ...withReadingOf(file.options, terms?.options ?? {}), account },
          };
      if (!source && !rule) throw new RefusedError('Choose the payout file that it repeats.');

      const [hour, minute] = time.split(':').map(Number);
      return api.automation.addSchedule.call({
        ...{ name, timeZone, replace: rule !== undefined },
        source: source ?? { account },
        cron: days === CUSTOM ? cron : `${minute} ${hour} ${days}`,
      });
    },
    () => {
      onClose();
      navigate(paths.automation);
    },
  );

  return (
    <>
      <FormDialog
        title={rule ? 'Change the schedule' : 'Add a schedule'}
        submit="Save the schedule"
        size={640}
        {...{ fields, onClose }}
        action={save}
      >
        <Group gap="xs" align="start" grow>
          <TextInput
            label="Name"
            data-autofocus
            disabled={Boolean(rule)}
            {...fields.bind('name')}
          />
          {!batch && (
            <NativeSelect
              label="Paid by"
              data={accounts.map(({ name }) => name)}
              {...fields.bind('account')}
            />
          )}
        </Group>
        {!batch && (
          <Group gap="xs">
            <FileButton onChange={(file) => file && open.run(file)}>
              {(button) => (
                <Button variant="default" loading={open.busy} {...button}>
                  Choose a payout file
                </Button>
              )}
            </FileButton>
            <Text c="dimmed">
              {visible(open.result?.name ?? terms?.file.name ?? 'The schedule keeps a copy of it.')}
            </Text>
          </Group>
        )}
        <Failure title="The file could not be read" error={open.error} />
        <NativeSelect label="Repeats" data={DAYS} {...fields.bind('days')} />
        <Group gap="xs" align="start" grow>
          {fields.bind('days').value === CUSTOM ? (
            <TextInput label="Cron expression" {...fields.bind('cron')} />
          ) : (
            <TextInput type="time" label="At" {...fields.bind('time')} />
          )}
          <NativeSelect
            label="Time zone"
            data={unique([zone, 'UTC', ...Intl.supportedValuesOf('timeZone')])}
            {...fields.bind('timeZone')}
          />
        </Group>
        <Text c="dimmed">
          Each run is a draft for a person to send. If the desk is closed when runs are due, it
          makes only the latest on opening, and says which it skipped.
          {rule && ' A change voids its standing authority.'}
        </Text>
      </FormDialog>
      {dialog}
    </>
  );
}
