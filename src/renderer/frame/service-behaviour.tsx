import { Group, Input, NativeSelect } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { type Conduct, SERVICE_MODES } from '../../shared/practice-network.ts';
import { useRailChoices } from '../api/rails.ts';

const MODES: Record<Conduct['mode'], string> = {
  normal: 'Normal',
  slow: 'Slow',
  limit: 'Rate-limited',
  fail: 'Down',
  garble: 'Garbles replies',
  'odd-status': 'Unknown statuses',
  unaware: 'Misses deposits',
  boast: 'Claims deliveries',
  lie: 'Lies in quotes',
  decline: 'Solver declines (Eco)',
  cctp: 'Quotes CCTP (Eco)',
};

type Props = {
  services: Record<string, Conduct>;
  onChange(rail: string, mode: Conduct['mode']): void;
};

/** Sets how one rail's mock service behaves. */
export function ServiceBehaviour({ services, onChange }: Props): ReactNode {
  const rails = Object.keys(services);
  const choices = useRailChoices(rails);
  const [rail, setRail] = useState(
    rails.find((each) => services[each]?.mode !== 'normal') ?? rails[0] ?? '',
  );

  return (
    <Input.Wrapper label="A rail’s service" labelElement="div">
      <Group gap={6} mt={6} grow>
        <NativeSelect
          aria-label="Rail"
          size="xs"
          data={choices}
          value={rail}
          onChange={({ target }) => setRail(target.value)}
        />
        <NativeSelect
          aria-label="Behaviour"
          size="xs"
          data={SERVICE_MODES.map((value) => ({ value, label: MODES[value] }))}
          value={services[rail]?.mode ?? 'normal'}
          onChange={({ target }) => onChange(rail, target.value as Conduct['mode'])}
        />
      </Group>
    </Input.Wrapper>
  );
}
