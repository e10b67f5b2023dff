import type { ReactNode } from 'react';
import { grouped } from '../../../shared/collections.ts';
import { DIRECT } from '../../../shared/rails.ts';
import type { BatchView, Rerouted } from '../../../shared/views.ts';
import { counted, inDeskWords } from '../../../shared/words.ts';
import { useApi } from '../../api/api.tsx';
import { useAction } from '../../api/use-action.ts';
import { ActionButton } from '../../components/action-button.tsx';
import { Failure } from '../../components/failure.tsx';
import { Notice } from '../../components/notice.tsx';
import { RailName } from '../../components/rail-name.tsx';
import { ShowMore } from '../../components/show-more.tsx';

/** The transfers held up by a node or service, with a button to move them to another rail. */
export function HeldNotice({ batch }: { batch: BatchView }): ReactNode {
  const api = useApi();
  const reroute = useAction(() => api.batches.reroute.call({ batch: batch.id }));

  const total = batch.held.reduce((count, { transfers }) => count + transfers, 0);
  if (total === 0) return null;

  // A payment on one chain has no other rail.
  const button = batch.held.some(({ rail }) => rail !== DIRECT) && (
    <ActionButton action={reroute} variant="default" size="xs">
      Move to another rail
    </ActionButton>
  );

  return (
    <>
      <Notice tone="warn" title={`${counted(total, 'transfer')} held, unsigned`} action={button}>
        {batch.held.map(({ rail, reason, transfers }) => (
          <div key={`${rail} ${reason}`}>
            {transfers} by <RailName of={rail} />: {inDeskWords(reason)}
          </div>
        ))}
        {batch.approval === 'approved' &&
          'The desk keeps trying, and the rest of the batch goes on. '}
        {button && 'Another rail is taken only if it costs no more than was approved.'}
      </Notice>
      <Failure title="Nothing was moved" error={reroute.error} />
      {reroute.result && <NotMoved {...reroute.result} />}
    </>
  );
}

function NotMoved({ refusals }: Rerouted): ReactNode {
  if (refusals.length === 0) return null;

  return (
    <Notice tone="warn" title={`${counted(refusals.length, 'transfer')} could not be moved`}>
      <ShowMore items={grouped(refusals, ({ reason }) => reason)} first={3}>
        {(shown) => shown.map(([{ reason }]) => <div key={reason}>{inDeskWords(reason)}</div>)}
      </ShowMore>
      To pay them on other terms, discard what is unsigned, and import a file of those rows alone,
      with no rail named.
    </Notice>
  );
}
