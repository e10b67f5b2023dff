import { Box, Button, Group, Text } from '@mantine/core';
import { useWindowEvent } from '@mantine/hooks';
import { FileUp } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { visible } from '../../../shared/parsed.ts';
import { Notice } from '../../components/notice.tsx';
import { paths } from '../../routing/paths.ts';
import { ChooseFile } from '../choose-file.tsx';
import { draftOfText } from '../draft.ts';
import { useDraftOpener } from '../opening/draft-opener.tsx';
import { isForTheScreen, looksLikeRows } from '../opening/paste.ts';
import { useStoredDraft } from '../stored-draft.ts';
import { TemplateLink } from '../template-link.tsx';
import classes from './import-zone.module.css';

/** Takes a payout file that is dropped, chosen or pasted, and opens it in the editor. */
export function ImportZone(): ReactNode {
  const draft = useStoredDraft().data;
  const { open, dragging } = useDraftOpener();
  const [pastedOther, setPastedOther] = useState(false);

  useWindowEvent('paste', (event) => {
    if (!isForTheScreen(event)) return;

    const file = event.clipboardData?.files[0];
    const text = event.clipboardData?.getData('text/plain') ?? '';
    const source = file ?? (looksLikeRows(text) ? draftOfText(text) : null);
    setPastedOther(source === null);
    if (source) open.run(source);
  });

  const resume = (
    <Button component={Link} href={paths.newBatch} variant="default" size="xs">
      Continue the draft
    </Button>
  );

  return (
    <>
      <div className={classes.zone} data-dragging={dragging}>
        <FileUp size={28} strokeWidth={1.25} />
        <Box flex={1}>
          <Text fw={600}>Drop a payout file here, or paste its rows</Text>
          <Text c="dimmed">
            CSV, Excel or JSON, with recipient, amount, token and chain. <TemplateLink />
          </Text>
        </Box>
        <Group gap={8}>
          {!draft && (
            <Button component={Link} href={paths.newBatch} variant="default">
              Type rows
            </Button>
          )}
          <ChooseFile onFile={open.run} loading={open.busy}>
            Choose a file
          </ChooseFile>
        </Group>
      </div>

      {pastedOther && (
        <Notice tone="warn" title="What you pasted does not look like payout rows">
          It was not kept. Copy the rows with their header, and paste again.
        </Notice>
      )}
      {draft && (
        <Notice tone="active" title={`You have a draft: ${visible(draft.name)}`} action={resume}>
          You will be asked before another file takes its place.
        </Notice>
      )}
    </>
  );
}
