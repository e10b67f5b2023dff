import { List, Select, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { FileSignature } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { type ApprovalRequest, parseRequest } from '../../shared/approval.ts';
import { jsonFile, visible } from '../../shared/parsed.ts';
import { counted, listed } from '../../shared/words.ts';
import { useApi } from '../api/api.tsx';
import { useAction } from '../api/use-action.ts';
import { ChooseFile, textOf } from '../batches/choose-file.tsx';
import { ActionButton } from '../components/action-button.tsx';
import { Empty } from '../components/empty.tsx';
import { Fact, Facts } from '../components/facts.tsx';
import { Failure } from '../components/failure.tsx';
import { Notice } from '../components/notice.tsx';
import { saveFile } from '../components/save-file.ts';
import { Screen } from '../components/screen.tsx';
import { Section } from '../components/section.tsx';
import { ShowMore } from '../components/show-more.tsx';
import { APPROVALS } from '../routing/paths.ts';
import { NotSigned } from './not-signed.tsx';
import { Sentence } from './sentence.tsx';

const TITLE = 'Sign a request';

/** For an approver with a key, whose journal need not have the batch. */
export function RequestScreen(): ReactNode {
  const open = useAction(async (file: File) => parseRequest(await textOf(file)));
  const choose = (label: string): ReactNode => (
    <ChooseFile onFile={open.run} accept=".json" loading={open.busy} variant="default">
      {label}
    </ChooseFile>
  );
  if (open.result) return <Request request={open.result} actions={choose('Open another')} />;

  return (
    <Screen title={TITLE} parent={APPROVALS}>
      <Failure title="The file could not be read" error={open.error} />
      <Empty
        icon={FileSignature}
        title="Open the file that you were sent"
        action={choose('Open a request')}
      >
        You see what it pays before you sign. Then give the signed file back to whoever sent it.
      </Empty>
    </Screen>
  );
}

function Request({
  request,
  actions,
}: {
  request: ApprovalRequest;
  actions: ReactNode;
}): ReactNode {
  const api = useApi();
  const { batch, network, authors, totals, transfers } = request.message;
  const keys = useQuery(api.approvals.keys.queryOptions());
  const accounts = keys.data?.map(({ account }) => account) ?? [];
  const [chosen, setChosen] = useState<string | null>(null);
  const account = chosen ?? (accounts.length === 1 ? accounts[0] : undefined);

  const sign = useAction(async () => {
    const signed = await api.approvals.sign.call({ text: JSON.stringify(request), account });
    saveFile(`approval-${batch.replace(/\W/g, '')}-signed.json`, jsonFile(signed));
    return account;
  });

  const footer = (
    <>
      <Text flex={1}>
        {keys.data?.length === 0
          ? 'This desk holds no key of yours to sign with.'
          : 'Your signature approves all that is shown here, and nothing else.'}
      </Text>
      <Select
        aria-label="Sign with"
        placeholder="Choose your key"
        data={accounts}
        value={account ?? null}
        onChange={setChosen}
      />
      <ActionButton action={sign} disabled={!account} flex="none">
        Approve {counted(transfers.length, 'transfer')} and save
      </ActionButton>
    </>
  );

  return (
    <Screen title={TITLE} parent={APPROVALS} actions={actions} footer={footer}>
      <NotSigned error={sign.error ?? keys.error} />
      {sign.result && (
        <Notice tone="good" title={`Signed with “${sign.result}”`}>
          Give the saved file back to whoever planned the batch.
        </Notice>
      )}
      <Facts>
        <Fact label="In all, at most">{visible(listed(totals))}</Fact>
        <Fact label="Planned by">{visible(listed(authors))}</Fact>
        <Fact label="Batch">{visible(`${batch}, on ${network}`)}</Fact>
      </Facts>
      <Section title={counted(transfers.length, 'transfer')}>
        <ShowMore items={[...transfers.entries()]} first={50}>
          {(shown) => (
            <List type="ordered" size="sm" spacing="xs">
              {shown.map(([index, text]) => (
                <List.Item key={index}>
                  <Sentence>{text}</Sentence>
                </List.Item>
              ))}
            </List>
          )}
        </ShowMore>
      </Section>
    </Screen>
  );
}
