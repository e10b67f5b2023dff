import { Button, Group, NativeSelect, Text, Textarea } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import {
  CASE_STATES,
  type CaseChange,
  type CaseSummary,
  spokenProgress,
} from '../../../shared/cases.ts';
import { grouped } from '../../../shared/collections.ts';
import { visible } from '../../../shared/parsed.ts';
import { counted } from '../../../shared/words.ts';
import { useApi } from '../../api/api.tsx';
import { useAction } from '../../api/use-action.ts';
import { Failure } from '../../components/failure.tsx';
import { DialogButton } from '../../components/form/dialog-button.tsx';
import { FormDialog } from '../../components/form/form-dialog.tsx';
import { type Field, useFields } from '../../components/form/use-fields.ts';
import { Loading } from '../../components/loading.tsx';
import { Notice } from '../../components/notice.tsx';
import { Screen } from '../../components/screen.tsx';
import { Tag } from '../../components/tag.tsx';
import { paths } from '../../routing/paths.ts';
import { FoundTable } from '../found-table.tsx';
import { useDiagnoses } from '../use-case.ts';
import { type CaseDetails, CaseDialog } from './case-dialog.tsx';
import { AGE_AGAIN_AFTER_MS, ageOf, CASE_BADGES, TicketLink } from './case-words.tsx';

const CASES = { label: 'Cases', href: paths.cases };

const NAMES: Field<string[]> = {
  initial: '',
  parse: (text) => ({ value: text.split('\n').flatMap((line) => line.trim() || []) }),
};

export function CaseScreen({ id }: { id: string }): ReactNode {
  const { data, error, refetch } = useQuery(
    useApi().cases.get.queryOptions({ input: { id }, refetchInterval: AGE_AGAIN_AFTER_MS }),
  );
  if (data) return <Loaded of={data} />;

  return (
    <Screen title="Case" parent={CASES}>
      <Failure title="The case could not be read" error={error} onRetry={refetch} />
      {!error && <Loading>Reading the journal…</Loading>}
    </Screen>
  );
}

function Loaded({ of: summary }: { of: CaseSummary }): ReactNode {
  const { id, title, state, owner, ticket, transfers } = summary;
  const api = useApi();
  const change = useAction((wanted: Omit<CaseChange, 'id'>) =>
    api.cases.change.call({ ...wanted, id }),
  );
  const diagnoses = useDiagnoses([summary], id);
  const moved = transfers.filter(({ movedOn }) => movedOn);

  const actions = (
    <Group gap="xs" wrap="nowrap">
      <NativeSelect
        aria-label="State"
        data={CASE_STATES.map((value) => ({ value, label: CASE_BADGES[value].label }))}
        value={state}
        disabled={change.busy}
        onChange={({ target }) =>
          change.run({ state: CASE_STATES.find((each) => each === target.value) })
        }
      />
      <DialogButton dialog={(close) => <EditDialog of={summary} onClose={close} />}>
        Edit
      </DialogButton>
      <DialogButton dialog={(close) => <TransfersDialog id={id} onClose={close} />}>
        Add or remove
      </DialogButton>
    </Group>
  );
  const seen = (
    <Button
      variant="default"
      size="xs"
      loading={change.busy}
      onClick={() => change.run({ seen: true })}
    >
      Mark as seen
    </Button>
  );

  return (
    <Screen
      title={visible(title)}
      parent={CASES}
      tag={<Tag {...CASE_BADGES[state]} />}
      actions={actions}
    >
      <Group gap="lg">
        <Text>Owner: {owner ?? 'nobody'}</Text>
        <Text>
          {state === 'closed' ? 'It was open for' : 'Age:'} {ageOf(summary)}
        </Text>
        {ticket && (
          <Text>
            Ticket: <TicketLink ticket={ticket} />
          </Text>
        )}
      </Group>
      <Failure title="The case was not changed" error={change.error} />

      {moved.length > 0 && (
        <Notice tone="active" title={`${counted(moved.length, 'transfer')} moved on`} action={seen}>
          {grouped(moved, spokenMove).map((alike) => {
            const [first] = alike;
            const name = visible(first.reference ?? first.id);
            return (
              <div key={first.id}>
                {alike.length > 1 ? `${name} and ${alike.length - 1} more` : name}:{' '}
                {spokenMove(first)}
              </div>
            );
          })}
        </Notice>
      )}
      {transfers.length === 0 && (
        <Text c="dimmed">It has no transfer yet. Add one once it is found.</Text>
      )}
      {diagnoses.isPending && <Loading>Looking at its transfers…</Loading>}
      <Failure
        title="Its transfers could not be diagnosed"
        error={diagnoses.error}
        onRetry={diagnoses.refetch}
      />
      <FoundTable transfers={diagnoses.data ?? []} hrefOf={paths.investigation} />
    </Screen>
  );
}

function spokenMove({ seen, now }: CaseSummary['transfers'][number]): string {
  return `It was ${spokenProgress(seen)}. Now it is ${spokenProgress(now)}.`;
}

function EditDialog({ of, onClose }: { of: CaseSummary; onClose(): void }): ReactNode {
  const api = useApi();
  // Only what differs is sent, so that a colleague's change to another field stays.
  const save = useAction(
    ({ title, owner, ticket }: CaseDetails) =>
      api.cases.change.call({
        id: of.id,
        ...(title !== of.title && { title }),
        ...(owner !== of.owner && { owner }),
        ...(ticket !== of.ticket && { ticket }),
      }),
    onClose,
  );
  return (
    <CaseDialog
      title="Edit the case"
      submit="Save"
      initial={of}
      needsTitle
      action={save}
      onClose={onClose}
    />
  );
}

function TransfersDialog({ id, onClose }: { id: string; onClose(): void }): ReactNode {
  const api = useApi();
  const fields = useFields({ add: NAMES, remove: NAMES });
  const save = useAction(
    (names: Pick<CaseChange, 'add' | 'remove'>) => api.cases.change.call({ ...names, id }),
    onClose,
  );
  const placeholder = 'Ids, references or hashes, one on each line';

  return (
    <FormDialog
      title="Add or remove transfers"
      submit="Save"
      fields={fields}
      action={save}
      onClose={onClose}
    >
      <Textarea
        label="Add"
        placeholder={placeholder}
        rows={3}
        data-autofocus
        {...fields.bind('add')}
      />
      <Textarea label="Remove" placeholder={placeholder} rows={3} {...fields.bind('remove')} />
    </FormDialog>
  );
}
