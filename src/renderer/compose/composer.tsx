import { Button, Text } from '@mantine/core';
import { getHotkeyHandler } from '@mantine/hooks';
import { type ReactNode, useEffect, useId, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import { must } from '../../shared/collections.ts';
import { visible } from '../../shared/parsed.ts';
import { asksForParts } from '../../shared/parts.ts';
import type { BatchView } from '../../shared/views.ts';
import { takesActions, useNetwork } from '../api/network.ts';
import { Failure } from '../components/failure.tsx';
import { focusFirstError } from '../components/form/focus-first-error.ts';
import { useAutosave } from '../components/preferences/use-autosave.ts';
import { Screen } from '../components/screen.tsx';
import { SplitFields } from '../components/split-fields.tsx';
import { stopOnTheWay } from '../rails/registry.ts';
import { ActionFields } from './actions/action-fields.tsx';
import { readInstructions } from './actions/read-instructions.ts';
import { BatchFields } from './batch-fields.tsx';
import { createBinder } from './binding.ts';
import classes from './compose.module.css';
import {
  type ComposeForm,
  compositionOf,
  isCoinPayment,
  STORED_FORM,
  settle,
  termsOf,
  withoutPayment,
} from './form.ts';
import { BlockingErrors } from './preview/blocking-errors.tsx';
import { PreviewPane } from './preview/preview-pane.tsx';
import { RailComparison } from './preview/rail-comparison.tsx';
import { TransferFields } from './transfer-fields.tsx';
import { useAdd } from './use-add.ts';
import { usePreview } from './use-preview.ts';

type Props = { initial: ComposeForm; drafts: readonly BatchView[] };

/** One transfer being typed, beside what it would do. */
export function Composer({ initial, drafts }: Props): ReactNode {
  const formId = useId();
  const element = useRef<HTMLDivElement>(null);
  const { value: typed, saveError, change, leave } = useAutosave(STORED_FORM, initial);
  const network = useNetwork();
  const form = settle(typed, network, drafts);

  const stop = stopOnTheWay(network, form.chain);
  const destination = must(
    network.chains.find(({ name }) => name === stop) ??
      network.chains.find(({ name }) => name === form.chain),
  );
  const instructed = readInstructions(form, destination);
  const finished = instructed.cells !== null;
  // Blank fields on a card show errors only from an attempt to submit until all are fixed.
  const [judged, setJudged] = useState(false);
  if (judged && finished) setJudged(false);

  // "Pay again" applies to one payment and is never stored, so that it cannot carry over to
  // another.
  const [newPayment, setNewPayment] = useState<string | null>(null);
  const again = newPayment === termsOf(form);

  const composition = compositionOf(form, instructed.cells ?? {}, again);
  const preview = usePreview(composition, finished);
  const draft = drafts.find(({ id }) => id === form.batch);
  const add = useAdd({
    composition,
    draft,
    name: form.batchName,
    onAdded(batch) {
      // After a top-up of gas, the next "500" must not be taken for 500 ETH.
      const tokens = isCoinPayment(network, form) && { token: '', from_token: '' };
      return leave({ ...withoutPayment(typed), ...tokens, batch });
    },
  });

  const { state } = preview;
  const errors = add.refusal ?? (state.kind === 'answered' ? state.errors : preview.cellErrors);
  const offersSplit = asksForParts(form.split) || preview.isLarge;
  const bind = createBinder(form, errors, edit);

  function edit(changes: Partial<ComposeForm>): void {
    if (!add.busy) change({ ...typed, ...changes });
  }

  function submit(event: Pick<Event, 'target' | 'preventDefault'>): void {
    event.preventDefault();
    // React passes a dialog's events up to the form that opened it.
    if (!(event.target instanceof Node && element.current?.contains(event.target))) return;
    flushSync(() => setJudged(!finished));

    // Other errors, such as a shortfall, are the batch's, and can be put right from its review.
    const isFixableHere = errors.some(({ column, code }) => column !== null || code === 'repeat');
    if (isFixableHere || !finished) focusFirstError(element.current);
    else add.run();
  }

  function quoteAgain(): void {
    if (!add.busy) add.reset();
    preview.refresh();
  }

  useEffect(() => {
    if (add.refusal) focusFirstError(element.current);
  }, [add.refusal]);

  const clear = (form.recipient ||
    form.amount ||
    form.reference ||
    form.memo ||
    form.comment ||
    form.cards.length > 0) && (
    <Button variant="default" disabled={add.busy} onClick={() => change(withoutPayment(typed))}>
      Clear
    </Button>
  );
  // On the left, so that one click too many cannot land on the review's Send.
  const footer = (
    <>
      <Button type="submit" form={formId} loading={add.busy} flex="none">
        Add and review
      </Button>
      <Text c="dimmed" flex={1}>
        {draft && `It joins “${visible(draft.name)}”. `}
        Nothing is signed until you approve the batch.
      </Text>
    </>
  );

  const rivals = preview.rails.length > 1 && (
    <RailComparison
      quotes={preview.rails}
      pinned={form.rail}
      rank={form.rank ?? network.defaults.rank}
      onChange={edit}
    />
  );

  return (
    <Screen title="Compose" actions={clear} footer={footer}>
      <Failure title="The form could not be saved" error={saveError} />
      <Failure title="The transfer was not added" error={add.error} />

      <div ref={element} className={classes.columns}>
        <form
          id={formId}
          className={classes.form}
          onSubmit={submit}
          onKeyDown={getHotkeyHandler([['mod+Enter', submit]])}
          autoComplete="off"
          spellCheck={false}
        >
          <TransferFields form={form} bind={bind} edit={edit} />
          {offersSplit && (
            <fieldset className={classes.group}>
              <legend>In parts</legend>
              <SplitFields split={form.split} onChange={(split) => edit({ split })} />
            </fieldset>
          )}
          {takesActions(network, form.chain) && !isCoinPayment(network, form) && (
            <ActionFields
              form={form}
              destination={destination}
              instructed={instructed}
              errors={errors}
              judged={judged}
              edit={edit}
            />
          )}
          <BatchFields form={form} bind={bind} drafts={drafts} />
        </form>

        <PreviewPane state={state} onRefresh={quoteAgain} rivals={rivals}>
          <BlockingErrors
            errors={errors}
            again={again}
            onAgain={(said) => setNewPayment(said ? termsOf(form) : null)}
          />
        </PreviewPane>
      </div>
    </Screen>
  );
}
