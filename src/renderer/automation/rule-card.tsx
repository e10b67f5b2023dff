import { Anchor, Group, Text, Title } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { type Band, type RuleView, spokenAuthority, spokenRun } from '../../shared/automation.ts';
import { visible } from '../../shared/parsed.ts';
import { useApi } from '../api/api.tsx';
import { useMay } from '../api/me.ts';
import { useAction } from '../api/use-action.ts';
import { badgeOf, countOf } from '../batches/batch-state.ts';
import { ActionButton } from '../components/action-button.tsx';
import { Totals } from '../components/amount.tsx';
import { ConfirmButton } from '../components/confirm-button.tsx';
import { Failure } from '../components/failure.tsx';
import { DialogButton } from '../components/form/dialog-button.tsx';
import { Notice } from '../components/notice.tsx';
import { Prose } from '../components/prose.tsx';
import type { Column } from '../components/table/column.ts';
import { ShortTable } from '../components/table/short-table.tsx';
import { Tag } from '../components/tag.tsx';
import { paths } from '../routing/paths.ts';
import { AuthorityDialog } from './authority-dialog.tsx';
import classes from './automation.module.css';
import { BandMeter } from './band.tsx';
import { FloatDialog } from './float-dialog.tsx';
import { ScheduleDialog } from './schedule-dialog.tsx';

const SMALL = { size: 'compact-sm', variant: 'default' } as const;

const RUNS: readonly Column<RuleView['runs'][number]>[] = [
  {
    title: 'Last runs',
    cell: ({ batch }) => (
      <Anchor component={Link} href={paths.batch(batch.id)}>
        {visible(batch.name)}
      </Anchor>
    ),
  },
  { title: 'State', cell: ({ batch }) => <Tag {...badgeOf(batch)} /> },
  { title: 'Amount', align: 'right', cell: ({ batch }) => <Totals of={batch.payouts} /> },
  {
    title: 'Note',
    cell: (run) => (
      <Text c="dimmed" style={{ whiteSpace: 'normal' }}>
        {visible(spokenRun(run))}
      </Text>
    ),
  },
];

export function RuleCard({ rule, band }: { rule: RuleView; band: Band | undefined }): ReactNode {
  const api = useApi();
  const { id, terms, paused, nextRun, trouble, authority, runs, isOwn } = rule;
  const name = visible(rule.name);
  const pause = useAction(() => api.automation.pause.call({ id, paused: !paused }));
  const [mayPlan, mayApprove, mayRevoke] = [useMay('plan'), useMay('approve'), useMay('revoke')];
  const isAuthorised = authority?.lapsed === null;
  const [last] = runs;
  const isHeldUp =
    terms.kind === 'float' &&
    last?.sending.state === 'left' &&
    countOf(last.batch, ['planned']) > 0;

  const edit = (close: () => void): ReactNode =>
    terms.kind === 'float' ? (
      <FloatDialog float={terms} onClose={close} />
    ) : (
      <ScheduleDialog rule={{ name: rule.name, terms }} onClose={close} />
    );

  return (
    <section className={classes.card} aria-label={name}>
      <Group gap="xs">
        <Title order={2}>{name}</Title>
        {paused && <Tag label="Paused" tone="warn" />}
        {isAuthorised && !paused && <Tag label="Sends by itself" tone="active" />}
        {mayPlan && (
          <Group gap="xs" ml="auto">
            <DialogButton {...SMALL} dialog={edit}>
              Change
            </DialogButton>
            <ActionButton {...SMALL} action={pause}>
              {paused ? 'Resume' : 'Pause'}
            </ActionButton>
            <ConfirmButton
              label="Remove"
              trigger={SMALL}
              question={`Remove ${name}?`}
              confirm={`Remove the ${terms.kind}`}
              perform={() => api.automation.remove.call({ id })}
            >
              It makes no more runs. The batches that it has made stay as they are.
            </ConfirmButton>
          </Group>
        )}
      </Group>

      <Text>
        {visible(rule.summary)}{' '}
        {nextRun && terms.kind === 'schedule' && `Next run: ${timeIn(terms.timeZone, nextRun)}.`}
      </Text>
      {band && <BandMeter band={band} />}
      <Failure title="Nothing was changed" error={pause.error} />
      {isAuthorised && isHeldUp && (
        <Notice tone="warn" title="Its last draft waits for a person">
          The float makes no other until that one is sent or discarded.
        </Notice>
      )}
      {trouble && (
        <Notice tone="warn" title="It cannot run, and keeps trying">
          <Prose>{trouble.message}</Prose>
        </Notice>
      )}

      <Group gap="xs" justify="space-between">
        <Text c="dimmed">{visible(spokenAuthority(authority))}</Text>
        <Group gap="xs">
          {mayApprove && isOwn && !isAuthorised && (
            <Text c="dimmed">
              You wrote it, so only another approver can let it send by itself.
            </Text>
          )}
          {mayApprove && !isOwn && (
            <DialogButton
              {...SMALL}
              dialog={(close) => <AuthorityDialog rule={rule} onClose={close} />}
            >
              {isAuthorised ? 'Renew the authority' : 'Let it send by itself'}
            </DialogButton>
          )}
          {mayRevoke && isAuthorised && (
            <ConfirmButton
              label="Revoke"
              trigger={SMALL}
              question={`Revoke the authority of ${name}?`}
              confirm="Revoke the authority"
              perform={() => api.automation.authority.revoke.call({ id })}
            >
              A person will send each run. What it has released already carries on.
            </ConfirmButton>
          )}
        </Group>
      </Group>

      {runs.length > 0 && (
        <ShortTable
          label={`Runs of ${name}`}
          columns={RUNS}
          rows={runs}
          keyOf={({ batch }) => batch.id}
        />
      )}
    </section>
  );
}

function timeIn(timeZone: string, at: string): string {
  return new Date(at).toLocaleString('en-GB', { timeZone, dateStyle: 'full', timeStyle: 'short' });
}
