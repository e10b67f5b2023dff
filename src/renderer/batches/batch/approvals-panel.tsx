import { Button, Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { parseRequest } from '../../../shared/approval.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { type InboxItem, waitsForYou } from '../../../shared/inbox.ts';
import { jsonFile } from '../../../shared/parsed.ts';
import { useApi } from '../../api/api.tsx';
import { useAction } from '../../api/use-action.ts';
import { ActionButton } from '../../components/action-button.tsx';
import { Allowed } from '../../components/allowed.tsx';
import { Failure } from '../../components/failure.tsx';
import { saveFile } from '../../components/save-file.ts';
import { paths } from '../../routing/paths.ts';
import { ChooseFile, textOf } from '../choose-file.tsx';
import { ApprovalsNotice } from './approval-notices.tsx';

/** The approvals that the account's policy requires for this plan, and the ways to gather them. */
export function ApprovalsPanel({ item, onAdded }: { item: InboxItem; onAdded(): void }): ReactNode {
  const api = useApi();
  const { batch, tally, takes } = item;

  const save = useAction(async () => {
    const request = await api.approvals.request.call({ batch: batch.id });
    saveFile(`approval-${batch.id}.json`, jsonFile(request));
  });

  const add = useAction(async (file: File) => {
    const text = await textOf(file);
    const other = parseRequest(text).message.batch;
    if (other !== batch.id) throw new RefusedError(`${file.name} is for another batch, ${other}.`);
    await api.approvals.add.call({ text });
  }, onAdded);

  const buttons = (takes.keys || waitsForYou(item)) && (
    <Group gap={8} wrap="nowrap">
      {takes.keys && (
        <>
          <ActionButton action={save} variant="default" size="xs">
            Save the request
          </ActionButton>
          <Allowed to="addApprovals">
            <ChooseFile onFile={add.run} loading={add.busy} variant="default" size="xs">
              Add a signed request
            </ChooseFile>
          </Allowed>
        </>
      )}
      {waitsForYou(item) && (
        <Button component={Link} href={paths.approval(batch.id)} size="xs">
          Review as approver
        </Button>
      )}
    </Group>
  );

  return (
    <>
      <ApprovalsNotice item={item} action={buttons}>
        {takes.keys && tally.given.length < tally.required && (
          <div>An approver on another desk signs the saved request there, and gives it back.</div>
        )}
      </ApprovalsNotice>
      <Failure title="The request was not made" error={save.error} />
      <Failure title="No approval was added" error={add.error} />
    </>
  );
}
