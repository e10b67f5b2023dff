import { Group, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { properName } from '../../../shared/words.ts';
import { useApi } from '../../api/api.tsx';
import { useAction } from '../../api/use-action.ts';
import { ActionButton } from '../../components/action-button.tsx';
import { Allowed } from '../../components/allowed.tsx';
import { ConfirmButton } from '../../components/confirm-button.tsx';
import { Copyable } from '../../components/copyable.tsx';
import { inDeskWords } from '../../format/problems.ts';

/** Lets a journal that is behind its account's history pay again, and then replans. */
export function AcknowledgeHistory({ replan }: { replan(): void }): ReactNode {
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

  return (
    <Stack gap={6} align="flex-end">
      <Group gap="xs" wrap="nowrap">
        <Allowed to="publish">
          <ActionButton action={recover}>Recover the history</ActionButton>
          <ConfirmButton
            label="Acknowledge the history"
            question="Pay without the account's full history?"
            confirm="I have checked: allow payments"
            perform={acknowledge}
          >
            This account has sent transactions that this journal does not hold, so Waybill cannot
            tell whether they already paid any of these rows. If there is a newer copy of the
            journal, use that. If not, go on only once you have checked that nobody would be paid
            twice.
          </ConfirmButton>
        </Allowed>
      </Group>
      {recover.error && <Text maw={420}>{recover.error.message}</Text>}
      {left.map(({ account, chain, behind, unexplained, partlyKnown = [] }) => (
        <Text key={`${account} ${chain}`} maw={420}>
          {properName(chain)}: {behind}{' '}
          {unexplained.map((tx) => (
            <Copyable key={tx} value={tx} />
          ))}
          {partlyKnown.map(({ transfer, message }) => (
            <Text key={transfer} component="span" display="block" mt={6}>
              {inDeskWords(message)}
            </Text>
          ))}
        </Text>
      ))}
    </Stack>
  );
}
