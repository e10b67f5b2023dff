import { NativeSelect, TextInput } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { LONGEST_TITLE, parseTicket, type SupportCase } from '../../../shared/cases.ts';
import { unique } from '../../../shared/collections.ts';
import { useApi } from '../../api/api.tsx';
import { useMe } from '../../api/me.ts';
import type { Action } from '../../api/use-action.ts';
import { FormDialog } from '../../components/form/form-dialog.tsx';
import { useFields } from '../../components/form/use-fields.ts';

/** `title` is left out where the desk is to make one. */
export type CaseDetails = Pick<SupportCase, 'owner' | 'ticket'> & { title: string | undefined };

type Props = {
  title: string;
  submit: string;
  initial: CaseDetails;
  needsTitle: boolean;
  action: Action<CaseDetails>;
  onClose(): void;
};

export function CaseDialog({ initial, needsTitle, ...dialog }: Props): ReactNode {
  const { data: users = [] } = useQuery(useApi().cases.owners.queryOptions());
  // An owner who has left the team stays until somebody takes the case over.
  const owners = unique([...users, ...(initial.owner ? [initial.owner] : [])]);
  const { isTeam } = useMe();

  const fields = useFields<CaseDetails>({
    title: {
      initial: initial.title ?? '',
      parse: (text) =>
        text === '' && needsTitle
          ? { error: 'Say what it is about.' }
          : { value: text || undefined },
    },
    owner: { initial: initial.owner ?? '', parse: (text) => ({ value: text || null }) },
    ticket: {
      initial: initial.ticket ?? '',
      parse: (text) => (text === '' ? { value: null } : parseTicket(text)),
    },
  });

  return (
    <FormDialog {...dialog} fields={fields}>
      <TextInput
        label="Title"
        placeholder={needsTitle ? undefined : 'Optional'}
        maxLength={LONGEST_TITLE}
        data-autofocus
        {...fields.bind('title')}
      />
      <TextInput
        label="Link to the ticket"
        placeholder="Optional. https://…"
        {...fields.bind('ticket')}
      />
      {(isTeam || owners.length > 1) && (
        <NativeSelect
          label="Owner"
          data={[{ value: '', label: 'Nobody' }, ...owners]}
          {...fields.bind('owner')}
        />
      )}
    </FormDialog>
  );
}
