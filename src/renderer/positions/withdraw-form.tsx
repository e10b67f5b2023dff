import { Button, Group, Stack } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { formatMoney, parseAmount } from '../../shared/amount.ts';
import { must } from '../../shared/collections.ts';
import type { Position, WithdrawalPreview } from '../../shared/positions.ts';
import { useApi } from '../api/api.tsx';
import { useAction } from '../api/use-action.ts';
import { ActionButton } from '../components/action-button.tsx';
import { Address } from '../components/address.tsx';
import { Amount } from '../components/amount.tsx';
import { Fact, Facts } from '../components/facts.tsx';
import { Failure } from '../components/failure.tsx';
import { AmountInput } from '../components/form/amount-input.tsx';
import { TYPING_PAUSE_MS } from '../components/form/typing-pause.ts';
import { Loading } from '../components/loading.tsx';
import { Tag } from '../components/tag.tsx';
import { SIMULATION_BADGES } from '../format/statuses.ts';

type Props = { position: Position; onSent(id: string): void; onClose(): void };

/** Simulates a withdrawal whenever typing pauses, and sends only the one that it shows. */
export function WithdrawForm({ position, onSent, onClose }: Props): ReactNode {
  const api = useApi();
  const [text, setText] = useState('');
  const amount = text.trim().toLowerCase();
  const rested = useDebouncedValue(amount, TYPING_PAUSE_MS)[0] === amount;
  const amountError = errorIn(amount, position);
  const sound = amount !== '' && !amountError;

  const { market, account, chain, token } = position;
  const input = { market, account, chain, token, amount };
  const simulation = useQuery(
    api.positions.previewWithdrawal.queryOptions({ input, enabled: sound && rested, gcTime: 0 }),
  );
  const preview = simulation.isSuccess && !simulation.isFetching ? simulation.data : null;

  const send = useAction(
    () => api.positions.withdraw.call({ ...input, nonce: must(preview).nonce }),
    ({ id }) => onSent(id),
  );

  function simulateAgain(): void {
    send.reset();
    void simulation.refetch();
  }

  return (
    <Stack>
      <AmountInput
        label="Amount"
        description={`The position is worth ${formatMoney({ ...position, amount: position.value })}.`}
        data-autofocus
        disabled={send.busy}
        value={text}
        error={rested ? amountError : undefined}
        onChange={setText}
      />
      {sound && !preview && !simulation.error && <Loading>Simulating…</Loading>}
      {preview && <Outcome preview={preview} />}
      <Failure title="The simulation did not pass" error={simulation.error} />
      <Failure title="The withdrawal was not confirmed" error={send.error} spends />

      <Group justify="flex-end" gap="xs">
        <Button variant="default" onClick={onClose}>
          Go back
        </Button>
        {sound && (simulation.error || send.error) && (
          <Button variant="default" onClick={simulateAgain}>
            Simulate again
          </Button>
        )}
        <ActionButton action={send} disabled={!preview}>
          {preview ? promiseOf(preview, amount === 'all') : 'Withdraw'}
        </ActionButton>
      </Group>
    </Stack>
  );
}

function errorIn(text: string, position: Position): string | undefined {
  if (text === '' || text === 'all') return undefined;

  const parsed = parseAmount(text, position.decimals);
  if ('error' in parsed) return parsed.error;
  return parsed.value > position.value ? 'That is more than the position is worth.' : undefined;
}

/**
 * A position keeps earning until the withdrawal is mined, so the amount for "all" is an estimate.
 */
function promiseOf({ position, amount }: WithdrawalPreview, all: boolean): string {
  return `Withdraw ${all ? 'all, now ' : ''}${formatMoney({ ...position, amount })}`;
}

function Outcome({
  preview: { position, amount, gas },
}: {
  preview: WithdrawalPreview;
}): ReactNode {
  return (
    <Facts amounts>
      <Fact label="Arrives">
        <Amount of={{ ...position, amount }} signed tone="good" />
      </Fact>
      <Fact label="In the account">
        <Address of={position.address} whole />
      </Fact>
      <Fact label="Gas, at most">
        <Amount of={gas} />
      </Fact>
      <Fact label="Simulation">
        <Tag {...SIMULATION_BADGES.passed} />
      </Fact>
    </Facts>
  );
}
