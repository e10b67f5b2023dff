import type { ReactNode } from 'react';
import type { Operation } from '../../../shared/transfer-state.ts';
import { Copyable } from '../../components/copyable.tsx';
import { Fact, Facts } from '../../components/facts.tsx';
import { Tag } from '../../components/tag.tsx';

const UNKNOWN = <Tag label="Not known yet" tone="neutral" />;

const OUTCOMES = {
  success: <Tag label="Success" tone="good" />,
  failed: <Tag label="Failed" tone="bad" />,
};

/** The sequencer's four facts, each by itself: none follows from another. */
export function OperationFacts({ operation }: { operation: Operation }): ReactNode {
  const { id, route, outcome, finalized, rollback } = operation;

  return (
    <Facts>
      <Fact label="Operation id">
        <Copyable value={id} />
      </Fact>
      <Fact label="Route">{route?.replaceAll('-', ' → ') ?? UNKNOWN}</Fact>
      <Fact label="Outcome">{outcome === null ? UNKNOWN : OUTCOMES[outcome]}</Fact>
      <Fact label="Finalized">
        {finalized === null ? UNKNOWN : finalized ? 'Yes' : 'No, the outcome can still change'}
      </Fact>
      <Fact label="Rollback">{rollback ? <Tag label="Yes" tone="warn" /> : 'No'}</Fact>
    </Facts>
  );
}
