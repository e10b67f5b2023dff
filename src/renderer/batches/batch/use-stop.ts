import type { BatchView, Stopped } from '../../../shared/views.ts';
import { useApi } from '../../api/api.tsx';
import { type Action, useAction } from '../../api/use-action.ts';
import { countOf } from '../batch-state.ts';

export type StopKind = 'discard' | 'cancel';

export type Stop = {
  /** Opens the confirmation dialog. `paused`: the batch was paused only until the dialog closes. */
  ask: Action<StopKind, { kind: StopKind; paused: boolean }>;
  confirm: Action<void, Stopped>;
  goBack: Action;
};

/** Discarding or cancelling a batch that is being sent. Nothing is signed while a person decides. */
export function useStop(batch: BatchView): Stop {
  const { batches } = useApi();
  const input = { batch: batch.id };
  const unsigned = countOf(batch, ['planned']);

  const ask: Stop['ask'] = useAction(async (kind) => {
    const paused = batch.approval === 'approved' && unsigned > 0;
    if (paused) await batches.pause.call(input);
    return { kind, paused };
  });

  async function resume(): Promise<void> {
    if (ask.result?.paused) await batches.resume.call(input);
  }

  const confirm = useAction(async (): Promise<Stopped> => {
    const { transfers: _, ...stopped } =
      ask.result?.kind === 'cancel'
        ? await batches.cancel.call(input)
        : await batches.discard.call({ ...input, unsigned });
    // Nothing is left to sign, but a pause would also hold back a wallet app's next request.
    await resume();
    return { cancelling: 0, troubles: [], ...stopped };
  }, ask.reset);

  const goBack = useAction(() => {
    ask.reset();
    confirm.reset();
    return resume();
  });

  return { ask, confirm, goBack };
}
