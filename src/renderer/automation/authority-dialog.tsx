import { Group, ScrollArea, Text, TextInput } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { AuthorityRequest, RuleView } from '../../shared/automation.ts';
import { must } from '../../shared/collections.ts';
import { visible } from '../../shared/parsed.ts';
import { useApi } from '../api/api.tsx';
import { useAction } from '../api/use-action.ts';
import { Copyable } from '../components/copyable.tsx';
import { Failure } from '../components/failure.tsx';
import { FormDialog } from '../components/form/form-dialog.tsx';
import { useFields } from '../components/form/use-fields.ts';
import type { Column } from '../components/table/column.ts';
import { ShortTable } from '../components/table/short-table.tsx';
import { amountField, required } from './fields.ts';

const COLUMNS: readonly Column<AuthorityRequest['payments'][number]>[] = [
  { title: 'Name', cell: ({ name }) => visible(name ?? '') },
  { title: 'Address', cell: ({ address }) => <Copyable value={address} whole /> },
  { title: 'Payment', cell: ({ what }) => visible(what) },
];

export function AuthorityDialog(props: { rule: RuleView; onClose(): void }): ReactNode {
  const api = useApi();
  const { id, name } = props.rule;
  // Read once, so that nothing changes while the person looks it over.
  const { data: request, error } = useQuery(
    api.automation.authority.request.queryOptions({
      input: { id },
      gcTime: 0,
      staleTime: Number.POSITIVE_INFINITY,
    }),
  );
  const fields = useFields({ cap: amountField(''), until: required('') });
  const grant = useAction(
    (terms: { cap: string; until: string }) =>
      api.automation.authority.grant.call({ id, digest: must(request).digest, ...terms }),
    props.onClose,
  );

  return (
    <FormDialog
      title={`Let ${visible(name)} send by itself`}
      submit="Approve the authority"
      size={880}
      disabled={!request}
      fields={fields}
      action={grant}
      onClose={props.onClose}
    >
      <Text>{visible(props.rule.summary)}</Text>
      <Failure title="It cannot have an authority" error={error} />
      {request && (
        <ScrollArea.Autosize mah={240} viewportProps={{ tabIndex: 0 }}>
          <ShortTable
            label="What it pays"
            columns={COLUMNS}
            rows={request.payments}
            keyOf={({ line, address, what }) => `${line} ${address} ${what}`}
          />
        </ScrollArea.Autosize>
      )}
      <Group gap="xs" align="start" grow>
        <TextInput
          label={`Cap, in ${request?.unit ?? 'USD'}`}
          description="For all its runs together, with fees"
          data-autofocus
          {...fields.bind('cap')}
        />
        <TextInput
          type="date"
          label="Last day"
          description="After it, a person sends each run"
          {...fields.bind('until')}
        />
      </Group>
      <Text c="dimmed">
        Nobody reviews a run that it sends. Policy still applies, and a run that is late or has a
        risk to tick waits for a person. Changing the rule, or an address that it pays, voids this.
      </Text>
    </FormDialog>
  );
}
