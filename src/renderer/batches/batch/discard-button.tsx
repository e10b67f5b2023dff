import type { ReactNode } from 'react';
import type { BatchView } from '../../../shared/views.ts';
import { counted } from '../../../shared/words.ts';
import { useApi } from '../../api/api.tsx';
import { ConfirmButton } from '../../components/confirm-button.tsx';
import { countOf } from '../batch-state.ts';
import { STOPS } from './stop-dialog.tsx';

/** For a draft, from which nothing is being signed. */
export function DiscardButton({ batch }: { batch: BatchView }): ReactNode {
  const api = useApi();
  const { label, question, effect } = STOPS.discard;
  const unsigned = countOf(batch, ['planned']);

  return (
    <ConfirmButton
      label={label}
      question={question}
      confirm={`${label} ${counted(unsigned, 'transfer')}`}
      perform={() => api.batches.discard.call({ batch: batch.id, unsigned })}
    >
      {effect}
    </ConfirmButton>
  );
}
