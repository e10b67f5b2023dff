import type { ReactNode } from 'react';
import { properName } from '../../../shared/words.ts';
import { useApi } from '../../api/api.tsx';
import { useAction } from '../../api/use-action.ts';
import { ActionButton } from '../../components/action-button.tsx';
import { Allowed } from '../../components/allowed.tsx';
import { ConfirmButton } from '../../components/confirm-button.tsx';
import { Copyable } from '../../components/copyable.tsx';
import { Failure } from '../../components/failure.tsx';
import { Notice } from '../../components/notice.tsx';
import { Prose } from '../../components/prose.tsx';

type Props = { title: string; replan(): void; children: ReactNode };

/** Lets a journal that is behind its account's history pay again, and then replans. */
export function AcknowledgeHistory({ title, replan, children }: Props): ReactNode {
  const api = useApi();

  async function acknowledge(): Promise<void> {
    await api.history.acknowledge.call();
    replan();
  }

  const recover = useAction(
    () => api.history.recover.call({}),
    // Planning afresh would wipe the notice that says how many rows had been paid already.
    (chains) => chains.every(({ behind, discarded }) => !behind && discarded === 0) && replan(),
  );
  const left = recover.result?.filter(({ behind }) => behind) ?? [];

  const buttons = (
    <Allowed to="publish">
      <ActionButton action={recover}>Recover the history</ActionButton>
      <ConfirmButton
        label="Acknowledge the history"
        question="Pay without the account's full history?"
        confirm="I have checked: allow payments"
        perform={acknowledge}
      >
        This account has sent transactions that this journal does not hold, so Waybill cannot tell
        whether they already paid any of these rows. If there is a newer copy of the journal, use
        that. If not, go on only once you have checked that nobody would be paid twice.
      </ConfirmButton>
    </Allowed>
  );

  return (
    <>
      <Notice tone="bad" title={title} action={buttons}>
        {children}
      </Notice>
      <Failure title="The history was not recovered" error={recover.error} />
      {left.map(({ account, chain, behind, unexplained, partlyKnown = [] }) => (
        <Notice
          key={`${account} ${chain}`}
          tone="warn"
          title={`The history on ${properName(chain)} is still incomplete`}
        >
          <Prose>{behind ?? ''}</Prose>
          {unexplained.map((tx) => (
            <div key={tx}>
              <Copyable value={tx} />
            </div>
          ))}
          {partlyKnown.map(({ transfer, message }) => (
            <div key={transfer}>
              <Prose>{message}</Prose>
            </div>
          ))}
        </Notice>
      ))}
    </>
  );
}
