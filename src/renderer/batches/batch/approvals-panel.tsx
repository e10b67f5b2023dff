import { Group, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { type ApprovalTally, parseRequest } from '../../../shared/approval.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { decodeFile, refuseIfTooLarge } from '../../../shared/file-text.ts';
import { jsonFile } from '../../../shared/parsed.ts';
import type { BatchView } from '../../../shared/views.ts';
import { counted, listed } from '../../../shared/words.ts';
import { useApi } from '../../api/api.tsx';
import { useAction } from '../../api/use-action.ts';
import { ActionButton } from '../../components/action-button.tsx';
import { Failure } from '../../components/failure.tsx';
import { Notice } from '../../components/notice.tsx';
import { saveFile } from '../../components/save-file.ts';
import { ChooseFile } from '../choose-file.tsx';

/** Collects the approvers' signatures that the account's policy requires for this plan. */
export function ApprovalsPanel({
  batch,
  onAdded,
}: {
  batch: BatchView;
  onAdded(): void;
}): ReactNode {
  const api = useApi();
  const {
    data: tally,
    error,
    refetch,
  } = useQuery(api.approvals.tally.queryOptions({ input: { batch: batch.id } }));

  const save = useAction(async () => {
    const request = await api.approvals.request.call({ batch: batch.id });
    saveFile(`approval-${batch.id}.json`, jsonFile(request));
  });

  const add = useAction(async (file: File) => {
    refuseIfTooLarge(file.name, file.size);
    const text = decodeFile(file.name, new Uint8Array(await file.arrayBuffer()));

    const other = parseRequest(text).message.batch;
    if (other !== batch.id) throw new RefusedError(`${file.name} is for another batch, ${other}.`);
    await api.approvals.add.call({ text });
  }, onAdded);

  if (!tally)
    return <Failure title="The approvals could not be read" error={error} onRetry={refetch} />;

  const { given, required, wanted } = tally;
  const enough = given.length >= required;
  const buttons = (
    <Group gap={8} wrap="nowrap">
      <ActionButton action={save} variant="default" size="xs">
        Save the request
      </ActionButton>
      <ChooseFile onFile={add.run} loading={add.busy} variant="default" size="xs">
        Add a signed request
      </ChooseFile>
    </Group>
  );

  const title =
    given.length > 0
      ? `${given.length} of ${counted(required, 'approval')} given`
      : `This batch needs ${counted(required, 'approval')}`;

  return (
    <>
      <section aria-label="Approvals">
        <Notice tone={enough ? 'good' : 'warn'} title={title} action={buttons}>
          <div>
            {given.length > 0
              ? `Signed by ${listed(given)}. ${nextStep(tally)}`
              : `Who may approve: ${listed(wanted) || 'nobody'}. Whoever planned the batch does not count.`}
          </div>
          {!enough && (
            <div>
              Each signs the request with{' '}
              <Text span ff="monospace" size="xs">
                waybill approvals sign FILE
              </Text>{' '}
              and gives it back.
            </div>
          )}
        </Notice>
      </section>
      <Failure title="The request was not made" error={save.error} />
      <Failure title="No approval was added" error={add.error} />
    </>
  );
}

function nextStep({ required, given, wanted }: ApprovalTally): string {
  const missing = required - given.length;

  if (missing <= 0) return 'Any change to the plan voids the approvals.';
  if (wanted.length < missing)
    return 'Too few approvers are left, since its author does not count.';
  return `Still wanted: ${wanted.length > missing ? `${missing} of ` : ''}${listed(wanted)}.`;
}
