import { Button, Group, Modal, Select, Stack, TextInput } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { parseAddress } from '../../shared/address.ts';
import { REMEDY_WORDS, type RemedyStep } from '../../shared/remedy.ts';
import { useApi } from '../api/api.tsx';
import { useAction } from '../api/use-action.ts';
import { ActionButton } from '../components/action-button.tsx';
import { Allowed } from '../components/allowed.tsx';
import { Failure } from '../components/failure.tsx';
import { isLockedError } from '../components/keys/locked-error.ts';
import { LockedNotice } from '../components/keys/locked-notice.tsx';
import { useKeys } from '../components/keys/use-keys.ts';
import { Loading } from '../components/loading.tsx';
import { useReturnFocus } from '../components/use-return-focus.ts';
import { RemedyProgress } from './remedy-progress.tsx';
import { RemedySummary } from './remedy-summary.tsx';

type Props = {
  /** A transfer, or a deposit address on `chain`. */
  id: string;
  chain?: string;
  step: RemedyStep;
  /** The stray tokens that there are to choose from. */
  tokens?: string[];
  /** Says whether anything was signed. */
  onClose(taken: boolean): void;
};

/** Simulates one remedy, asks why, and signs exactly what it showed. */
export function RemedyDialog({ id, chain, step, tokens = [], onClose }: Props): ReactNode {
  useReturnFocus();

  const api = useApi();
  const [typed, setTyped] = useState('');
  const [token, setToken] = useState(step === 'recover-token' ? tokens[0] : undefined);
  const [reason, setReason] = useState('');

  const address = parseAddress(typed.trim());
  const to = 'value' in address ? address.value : undefined;
  const request = { id, chain, step, to, token };
  const ready = step !== 'refund-to' || to !== undefined;
  const preview = useQuery(
    api.remedies.preview.queryOptions({ input: request, enabled: ready, gcTime: 0 }),
  );
  const seen = preview.isFetching || preview.error ? undefined : preview.data;

  const take = useAction(async () => {
    const digest = seen?.digest ?? '';
    await api.remedies.take.call({ ...request, digest, reason });
    return digest;
  });
  const taken = take.result;
  const locked = useKeys().find((key) => key.locked && key.address === seen?.signer);
  const close = (): void => onClose(taken !== undefined);

  function simulateAgain(): void {
    take.reset();
    void preview.refetch();
  }

  return (
    <Modal opened onClose={close} title={REMEDY_WORDS[step].label} size={680} padding="lg">
      <Stack>
        {taken ? (
          <RemedyProgress digest={taken} />
        ) : (
          <>
            {step === 'refund-to' && (
              <TextInput
                label="Refund to"
                placeholder="0x…"
                data-autofocus
                autoComplete="off"
                spellCheck={false}
                readOnly={take.busy}
                error={typed.trim() !== '' && 'error' in address && address.error}
                value={typed}
                onChange={({ target }) => setTyped(target.value)}
              />
            )}
            {step === 'recover-token' && tokens.length > 1 && (
              <Select
                label="Token"
                data={tokens}
                allowDeselect={false}
                readOnly={take.busy}
                value={token}
                onChange={(next) => setToken(next ?? undefined)}
              />
            )}

            {preview.isFetching && <Loading>Simulating…</Loading>}
            <Failure
              title="This cannot be done now"
              error={preview.error}
              onRetry={preview.refetch}
            />
            {seen && (
              <>
                <RemedySummary preview={seen} />
                <TextInput
                  label="Reason"
                  placeholder="It is kept in the audit trail"
                  required
                  maxLength={1_000}
                  readOnly={take.busy}
                  value={reason}
                  onChange={({ target }) => setReason(target.value)}
                />
              </>
            )}
            {locked && <LockedNotice name={locked.name}>Unlock it, and then confirm.</LockedNotice>}
            <Failure
              title="It was not confirmed"
              error={isLockedError(take.error) ? null : take.error}
              spends
            />
          </>
        )}

        <Group justify="flex-end" gap="xs">
          <Button variant="default" onClick={close}>
            {taken ? 'Done' : 'Go back'}
          </Button>
          {take.error && !isLockedError(take.error) && (
            <Button variant="default" onClick={simulateAgain}>
              Simulate again
            </Button>
          )}
          {seen && !taken && (
            <Allowed to="remedy">
              <ActionButton action={take} disabled={reason.trim() === ''}>
                Confirm and sign
              </ActionButton>
            </Allowed>
          )}
        </Group>
      </Stack>
    </Modal>
  );
}
