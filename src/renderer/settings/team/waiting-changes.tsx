import { Group, Paper, Stack, Text, Title } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { WaitingChange } from '../../../shared/waiting.ts';
import { useApi } from '../../api/api.tsx';
import { useAction } from '../../api/use-action.ts';
import { ActionButton } from '../../components/action-button.tsx';
import { Failure } from '../../components/failure.tsx';
import { DialogButton } from '../../components/form/dialog-button.tsx';
import { ReasonDialog } from '../../components/form/reason-dialog.tsx';
import { Notice } from '../../components/notice.tsx';
import { Prose } from '../../components/prose.tsx';
import { Time } from '../../components/time.tsx';
import { ChangedValues } from '../changed-values.tsx';
import { Topic } from '../topic.tsx';
import { type Secret, SecretDialog } from './secret-dialog.tsx';

export function WaitingChanges(): ReactNode {
  const api = useApi();
  const { data: changes, error } = useQuery(api.changes.list.queryOptions());
  const [secret, setSecret] = useState<Secret | null>(null);
  const [chosen, setChosen] = useState<string | null>(null);
  const [done, setDone] = useState<string | null>(null);

  // It is kept here, since a change's card is gone by the time that its outcome is known.
  const approve = useAction(async (id: string) => {
    setDone(null);
    setChosen(id);
    const approved = await api.changes.approve.call({ id });
    if (approved.invitation ?? approved.token) setSecret(approved);
    setDone(approved.title);
  });

  return (
    <Topic
      title="Waiting changes"
      about="Loosening a policy or a screening list, granting a role and restoring a backup need a second admin."
    >
      <Failure title="The changes could not be read" error={error} />
      <Failure title="The change was not made" error={approve.error} />
      {done && <Notice tone="good" title={`Done: ${done}`} />}
      {changes?.length === 0 && <Text c="dimmed">No change waits.</Text>}
      {changes?.map((change) => (
        <Card key={change.id} change={change}>
          <ActionButton
            action={{
              ...approve,
              busy: approve.busy && change.id === chosen,
              run: () => approve.run(change.id),
            }}
            disabled={approve.busy && change.id !== chosen}
            size="xs"
          >
            Approve
          </ActionButton>
        </Card>
      ))}
      {secret && <SecretDialog secret={secret} onClose={() => setSecret(null)} />}
    </Topic>
  );
}

function Card({ change, children }: { change: WaitingChange; children: ReactNode }): ReactNode {
  const { id, at, proposer, isOwn, title, reasons, changes, voided } = change;
  const api = useApi();
  const withdraw = useAction(() => api.changes.withdraw.call({ id }));
  const reject = useAction(({ reason }: { reason: string }) =>
    api.changes.reject.call({ id, reason }),
  );

  return (
    <Paper component="article" aria-label={title} withBorder p="sm" bg="transparent">
      <Stack gap={8}>
        <Group gap={8}>
          <Title order={3}>{title}</Title>
          <Text c="dimmed">
            by {isOwn ? 'you' : proposer}, <Time at={at} />
          </Text>
          <Group gap={8} ml="auto">
            {isOwn ? (
              <ActionButton action={withdraw} variant="default" size="xs">
                Withdraw
              </ActionButton>
            ) : (
              <DialogButton
                size="xs"
                dialog={(close) => (
                  <ReasonDialog
                    title="Reject this change?"
                    submit="Reject the change"
                    action={reject}
                    onClose={close}
                  >
                    The audit trail keeps your reason.
                  </ReasonDialog>
                )}
              >
                Reject
              </DialogButton>
            )}
            {!isOwn && !voided && children}
          </Group>
        </Group>
        {voided ? (
          <Notice tone="neutral" title="It is void, and cannot be approved">
            {voided}
          </Notice>
        ) : (
          <Text>
            <Prose>{reasons.join(' ')}</Prose>
          </Text>
        )}
        <ChangedValues changes={changes} />
        <Failure title="It was not withdrawn" error={withdraw.error} />
      </Stack>
    </Paper>
  );
}
