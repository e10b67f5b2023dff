import { Button, Text } from '@mantine/core';
import { type ReactNode, useImperativeHandle, useState } from 'react';
import { useLocation } from 'wouter';
import type { PlanResult } from '../../../shared/views.ts';
import { useApi } from '../../api/api.tsx';
import { useAction } from '../../api/use-action.ts';
import { ConfirmButton } from '../../components/confirm-button.tsx';
import { Failure } from '../../components/failure.tsx';
import { useAutosave } from '../../components/preferences/use-autosave.ts';
import { Screen } from '../../components/screen.tsx';
import { BATCHES, paths } from '../../routing/paths.ts';
import { countOf } from '../batch-state.ts';
import { ChooseFile } from '../choose-file.tsx';
import { type Draft, withFindings } from '../draft.ts';
import { useDraftOpener } from '../opening/draft-opener.tsx';
import { STORED_DRAFT } from '../stored-draft.ts';
import { ColumnsDialog } from './columns-dialog.tsx';
import { EditorPanes } from './editor-panes.tsx';
import { PlanOptionsBar } from './plan-options.tsx';
import { PlanOutcome } from './plan-outcome.tsx';
import { RatesBar } from './rates-bar.tsx';
import { ReadingNotice } from './reading-notice.tsx';
import { useRememberedColumns } from './remembered-columns.ts';
import { SimulateBar } from './simulate-bar.tsx';
import { nameOrDefault, useCheck } from './use-check.ts';

/** Edits a payout file until it can be simulated and become a batch. */
export function Editor({ initial }: { initial: Draft }): ReactNode {
  const api = useApi();
  const [, navigate] = useLocation();
  const { value: draft, saved, saveError, change, leave } = useAutosave(STORED_DRAFT, initial);
  const check = useCheck(draft);
  const [refusal, setRefusal] = useState<PlanResult | null>(null);

  function edit(next: Draft): void {
    setRefusal(null);
    change(next);
  }

  function leaveFor(path: string): void {
    leave(null);
    navigate(path);
  }

  function onPlanned(result: PlanResult): void {
    const { batch } = result;

    if (batch && countOf(batch, ['planned', 'sending']) > 0) {
      leaveFor(paths.batch(batch.id));
    } else {
      setRefusal(result);
      change(withFindings(draft, result));
    }
  }

  const plan = useAction((again: boolean) => {
    const { name, text, options } = draft;
    setRefusal(null);
    return api.batches.plan.call({
      name: nameOrDefault(name),
      text,
      options: { ...options, again },
    });
  }, onPlanned);

  // The account and routing options carry over to another file. The parsing options do not.
  const { account, from, rail, rank, rewardBps } = draft.options;
  const { open, dragging, editor } = useDraftOpener();
  useImperativeHandle(editor, () => ({
    draft,
    busy: plan.busy,
    replace: (opened) =>
      edit({ ...opened, options: { account, from, rail, rank, rewardBps, ...opened.options } }),
  }));

  const [mapping, setMapping] = useState(false);
  const [isRateMistyped, setRateMistyped] = useState(false);
  useRememberedColumns(draft, check, edit);
  const blank = draft.text.trim() === '';

  return (
    <Screen
      title="New batch"
      parent={BATCHES}
      tag={!blank && <Text c="dimmed">{saved ? 'Draft saved' : 'Not saved yet'}</Text>}
      actions={
        <>
          {check.result && (
            <Button variant="default" disabled={plan.busy} onClick={() => setMapping(true)}>
              Columns
            </Button>
          )}
          <ChooseFile variant="default" onFile={open.run} disabled={plan.busy}>
            Choose a file
          </ChooseFile>
          {!blank && (
            <ConfirmButton
              label="Discard"
              question="Discard this draft?"
              confirm="Discard the draft"
              perform={async () => leaveFor(paths.batches)}
            >
              The changes that you made here will be lost. Your own file stays as it is.
            </ConfirmButton>
          )}
        </>
      }
      footer={
        <SimulateBar
          check={check}
          isRateMistyped={isRateMistyped}
          plan={{ ...plan, run: () => plan.run(false) }}
        />
      }
    >
      <Failure title="The draft could not be saved" error={saveError} />
      <Failure title="The file could not be checked" error={check.error} onRetry={check.retry} />
      <Failure title="Could not simulate" error={plan.error} />
      {refusal && <PlanOutcome result={refusal} plan={plan.run} />}

      {check.result && (
        <ReadingNotice
          draft={draft}
          checked={check.result}
          onChange={edit}
          onMap={() => setMapping(true)}
        />
      )}
      {mapping && check.result && (
        <ColumnsDialog
          draft={draft}
          layout={check.result.layout ?? []}
          onChange={edit}
          onClose={() => setMapping(false)}
        />
      )}

      {/* Frozen while it is simulated, so that the batch is of the text that is showing. */}
      <div inert={plan.busy} style={{ display: 'contents' }}>
        <PlanOptionsBar draft={draft} onChange={edit} />
        {check.result?.currencies && (
          <RatesBar
            key={draft.name}
            draft={draft}
            currencies={check.result.currencies}
            onMistyped={setRateMistyped}
            onChange={edit}
          />
        )}
        <EditorPanes draft={draft} checked={check.result} dragging={dragging} onChange={edit} />
      </div>
    </Screen>
  );
}
