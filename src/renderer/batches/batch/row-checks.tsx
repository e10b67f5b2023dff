import { Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { cautionsAmong } from '../../../shared/cautions.ts';
import type { Problem } from '../../../shared/problem.ts';
import type { Simulation } from '../../../shared/transfer.ts';
import { Tag } from '../../components/tag.tsx';
import { type Badge, SIMULATION_BADGES } from '../../format/statuses.ts';

/** Two marks fit in the column if their labels have no more letters than this between them. */
const ROOM_FOR_TWO = 14;

type Mark = Badge & { hint?: string };
type Props = {
  simulation: Simulation;
  refusal: Problem | undefined;
  warnings: readonly Problem[] | undefined;
};

/**
 * A row's badges, most severe first. Those that do not fit are counted, and shown in its drawer.
 */
export function RowChecks({ simulation, refusal, warnings = [] }: Props): ReactNode {
  return (
    <Group gap={4} wrap="nowrap">
      {fitted(marksOf(simulation, refusal, warnings)).map((mark) => (
        <Tag key={mark.label} {...mark} />
      ))}
    </Group>
  );
}

function marksOf(
  { state, reason }: Simulation,
  refusal: Problem | undefined,
  warnings: readonly Problem[],
): Mark[] {
  // Paying an address that Tether has frozen, or a program on Solana, passes the simulation.
  if (refusal) {
    const label =
      refusal.code === 'bad_recipient'
        ? 'Unpayable'
        : refusal.code === 'frozen_recipient'
          ? 'Frozen'
          : 'Listed';
    return [{ label, tone: 'bad', hint: refusal.message }];
  }

  const verdict = { ...SIMULATION_BADGES[state], hint: reason ?? undefined };
  const cautions = cautionsAmong(warnings).map(({ label, tone, problems }) => ({
    label,
    tone,
    hint: problems.map(({ message }) => message).join(' '),
  }));

  // A payment to a thief also simulates well, so "passed" is not shown beside a caution.
  if (state === 'passed') return cautions.length > 0 ? cautions : [verdict];
  return [verdict, ...cautions].sort((a, b) => Number(b.tone === 'bad') - Number(a.tone === 'bad'));
}

function fitted(marks: Mark[]): Mark[] {
  const [first, second, third] = marks;
  if (!first || !second) return marks;
  if (!third && first.label.length + second.label.length <= ROOM_FOR_TWO) return marks;

  const rest = marks.slice(1);
  const hint = rest.map(({ label, hint }) => hint ?? label).join('\n');
  return [first, { label: `+${rest.length}`, tone: second.tone, hint }];
}
