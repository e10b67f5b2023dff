import { NativeSelect } from '@mantine/core';
import type { ReactNode } from 'react';
import { unique } from '../../shared/collections.ts';
import { spokenSeconds } from '../../shared/words.ts';
import { useNetwork } from '../api/network.ts';

const CHOICES = [30, 120, 300, 900, 1_800, 7_200, 86_400];

type Props = {
  seconds: number | undefined;
  onChange(seconds: number | undefined): void;
  w?: number;
};

/** The longest that a rail may expect to take. A blank falls back to Settings. */
export function WithinSelect({ seconds, onChange, w }: Props): ReactNode {
  const { withinSeconds: usual } = useNetwork().defaults;
  const choices = unique([...CHOICES, ...(seconds ? [seconds] : [])]).sort((a, b) => a - b);

  return (
    <NativeSelect
      label="Deliver within"
      w={w}
      data={[
        { value: '', label: usual ? `Default (${spokenSeconds(usual)})` : 'Any time' },
        ...choices.map((each) => ({ value: `${each}`, label: spokenSeconds(each) })),
      ]}
      value={seconds ?? ''}
      onChange={({ target }) => onChange(Number(target.value) || undefined)}
    />
  );
}
