import { Button, Group, Input, Radio, Stack, Text } from '@mantine/core';
import { useMutation, useQueryClient } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import {
  type PracticeStatus,
  SOLVER_MODES,
  type SolverMode,
} from '../../shared/practice-network.ts';
import { isoTime } from '../../shared/words.ts';
import { useApi } from '../api/api.tsx';
import { Allowed } from '../components/allowed.tsx';
import { Failure } from '../components/failure.tsx';
import { fullTime } from '../format/time.ts';
import { PracticeDay } from './practice-day.tsx';
import { ServiceBehaviour } from './service-behaviour.tsx';

const SOLVERS: Record<SolverMode, { label: string; description: string }> = {
  normal: { label: 'Normal', description: 'Fills each transfer, and takes up those still open.' },
  off: { label: 'Off', description: 'Fills nothing, so transfers wait and then expire.' },
  'no-proof': { label: 'Withhold proofs', description: 'Delivers, but never proves that it did.' },
};

const HOUR = 3_600;
const JUMPS = [
  { label: '+1 hour', seconds: HOUR },
  { label: '+3 hours', seconds: 3 * HOUR },
  { label: '+1 day', seconds: 24 * HOUR },
  { label: '+8 days', seconds: 8 * 24 * HOUR },
  { label: '+30 days', seconds: 30 * 24 * HOUR },
] as const;

export function PracticeControls(props: PracticeStatus & { running: true }): ReactNode {
  const api = useApi();
  const queries = useQueryClient();

  async function onSuccess(status: PracticeStatus): Promise<void> {
    await queries.cancelQueries({ queryKey: api.practice.status.key() });
    queries.setQueryData(api.practice.status.queryKey(), status);
    await queries.invalidateQueries({ queryKey: api.network.clocks.key() });
  }

  // One scope, so that quick changes take effect in the order in which they were made.
  const shared = { onSuccess, scope: { id: 'practice' } };
  const setSolver = useMutation(api.practice.setSolver.mutationOptions(shared));
  const setService = useMutation(api.practice.setService.mutationOptions(shared));
  const advance = useMutation(api.practice.advance.mutationOptions(shared));
  const solver = setSolver.isPending ? setSolver.variables.mode : props.solver;

  return (
    <Stack>
      {props.warning && <Text size="sm">{props.warning}</Text>}

      <Allowed to="administer">
        <Radio.Group<SolverMode>
          label="Solver"
          value={solver}
          onChange={(mode) => setSolver.mutate({ mode })}
        >
          <Stack gap="xs" mt={6}>
            {SOLVER_MODES.map((mode) => (
              <Radio key={mode} value={mode} {...SOLVERS[mode]} />
            ))}
          </Stack>
        </Radio.Group>

        <ServiceBehaviour
          services={props.services}
          onChange={(rail, mode) => setService.mutate({ rail, mode })}
        />

        <Input.Wrapper
          label="Move the clock"
          labelElement="div"
          description={`The chains read ${fullTime(isoTime(props.time))}.`}
        >
          <Group gap={6} mt={8} grow preventGrowOverflow={false}>
            {JUMPS.map(({ label, seconds }) => (
              <Button
                key={label}
                variant="default"
                size="xs"
                px={6}
                onClick={() => advance.mutate({ seconds })}
              >
                {label}
              </Button>
            ))}
          </Group>
        </Input.Wrapper>
      </Allowed>

      <Failure
        title="That did not work"
        error={setSolver.error ?? setService.error ?? advance.error}
      />
      <Allowed to="publish">
        <PracticeDay />
      </Allowed>
    </Stack>
  );
}
