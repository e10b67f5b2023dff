import { Modal, Stack, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { type PolymerProof, VERDICTS, type Verdict } from '../../shared/proofs.ts';
import { useApi } from '../api/api.tsx';
import type { Action } from '../api/use-action.ts';
import { ActionButton } from '../components/action-button.tsx';
import { Copyable } from '../components/copyable.tsx';
import { Failure } from '../components/failure.tsx';
import { Loading } from '../components/loading.tsx';
import { Notice } from '../components/notice.tsx';
import { Prose } from '../components/prose.tsx';
import { useReturnFocus } from '../components/use-return-focus.ts';
import type { Tone } from '../theme/tone.ts';

const TONES: Record<Verdict, Tone> = { delivered: 'good', never_delivered: 'warn', open: 'active' };

type Props = { id: string; polymer: Action<void, PolymerProof>; onClose(): void };

export function ProofDialog({ id, polymer, onClose }: Props): ReactNode {
  const options = useApi().proofs.delivery.queryOptions({ input: { id }, gcTime: 0 });
  const { data, error, isPending, refetch } = useQuery(options);
  useReturnFocus();

  return (
    <Modal opened onClose={onClose} title="Proof of delivery" size={640} padding="lg">
      <Stack gap="sm">
        {isPending && <Loading>Asking every node…</Loading>}
        <Failure title="Nothing is proven" error={error} onRetry={refetch} />

        {data?.conflict && (
          <Notice tone="bad" title="The proof contradicts the diagnosis">
            {data.conflict}
          </Notice>
        )}
        {data && (
          <>
            <Notice tone={TONES[data.proof.verdict]} title={VERDICTS[data.proof.verdict]}>
              <Prose>{data.summary}</Prose>
            </Notice>
            <div>
              <Text c="dimmed">The hash of block {data.proof.block.number}</Text>
              <Copyable value={data.proof.block.hash} whole />
            </div>
          </>
        )}
        {data?.canAskPolymer && <Polymer request={polymer} />}
      </Stack>
    </Modal>
  );
}

function Polymer({ request }: { request: Props['polymer'] }): ReactNode {
  if (request.result) {
    return (
      <Notice tone="good" title="Polymer's proof holds">
        <Prose>{`It is signed by ${request.result.signer}, and will be in the case file.`}</Prose>
      </Notice>
    );
  }
  const button = (
    <ActionButton action={request} variant="default" size="xs">
      Request it
    </ActionButton>
  );

  return (
    <>
      <Notice tone="neutral" title="Polymer's proof" action={button}>
        Polymer can vouch for a delivery that its prover has announced. It charges for each request.
      </Notice>
      <Failure title="Polymer's proof could not be had" error={request.error} />
    </>
  );
}
