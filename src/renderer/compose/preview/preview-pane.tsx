import { Anchor, Loader, Text, Title } from '@mantine/core';
import type { ReactNode } from 'react';
import { formatMoney, type Money } from '../../../shared/amount.ts';
import { cut } from '../../../shared/collections.ts';
import { CautionNotices } from '../../components/caution-notices.tsx';
import { Failure } from '../../components/failure.tsx';
import { Notice } from '../../components/notice.tsx';
import type { PreviewState } from '../use-preview.ts';
import classes from './preview.module.css';
import { QuoteCard } from './quote-card.tsx';

type Props = {
  state: PreviewState;
  onRefresh(): void;
  /** The errors that block the transfer. */
  children: ReactNode;
  /** Shown below the quote. */
  rivals: ReactNode;
};

/** A preview of the transfer in the form. */
export function PreviewPane({ state, onRefresh, children, rivals }: Props): ReactNode {
  const answer = state.kind === 'answered' ? state : null;
  const simulation = answer?.quote?.simulation;
  const cautions = answer && <CautionNotices warnings={answer.warnings} />;
  // With a list of steps, cautions go on top, or they would be out of sight.
  const isLong = Boolean(answer?.quote?.actions);

  return (
    <section className={classes.pane} aria-label="Preview">
      <div className={classes.head}>
        <Title order={2}>Preview</Title>
        {state.kind !== 'incomplete' && state.kind !== 'unfinished' && (
          <Anchor component="button" onClick={onRefresh}>
            Quote again
          </Anchor>
        )}
      </div>

      {children}
      {isLong && cautions}
      <Outcome state={state} />
      {answer?.quote && answer.parts && <Parts token={answer.quote} amounts={answer.parts} />}
      {simulation?.state === 'unavailable' && (
        <Notice tone="warn" title="It may or may not go through">
          {simulation.reason}
        </Notice>
      )}
      {!isLong && cautions}
      {rivals}
    </section>
  );
}

function Parts({ token, amounts }: { token: Money; amounts: bigint[] }): ReactNode {
  const runs = cut(amounts, (run) => run[0] === run.at(-1)).map((run) => {
    const money = formatMoney({ ...token, amount: run[0] });
    return run.length > 1 ? `${run.length} of ${money}` : money;
  });

  return (
    <Notice tone="neutral" title={`It is sent in ${amounts.length} parts`}>
      {runs.join(', then ')}. Each is signed once the one before is delivered. The quote above is
      for one transfer, and the review shows each part’s own fee.
    </Notice>
  );
}

function Outcome({ state }: { state: PreviewState }): ReactNode {
  switch (state.kind) {
    case 'incomplete':
      return <Absent>Give a recipient and an amount to see what leaves and what arrives.</Absent>;
    case 'unfinished':
      return <Absent>Finish the actions to see what each step gives.</Absent>;
    case 'waiting':
      return <Absent busy>Quoting and simulating…</Absent>;
    case 'unreachable':
      return <Failure title="Could not get a quote" error={state.error} />;
    case 'answered':
      if (state.quote) return <QuoteCard quote={state.quote} />;
      return <Absent>There is no quote until the errors are put right.</Absent>;
  }
}

/** As tall as a quote, so that nothing jumps when one comes. */
function Absent({ busy, children }: { busy?: boolean; children: string }): ReactNode {
  return (
    <div className={classes.absent} role="status">
      {busy && <Loader size="xs" color="gray" />}
      <Text c="dimmed" maw={260}>
        {children}
      </Text>
    </div>
  );
}
