import { NativeSelect, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Split } from '../../shared/parts.ts';

const COUNTS = [2, 3, 4, 5, 10, 20];

type Props = { split: Split; onChange(split: Split): void };

/** How a payment is to be sent in parts. */
export function SplitFields({ split, onChange }: Props): ReactNode {
  return (
    <>
      <TextInput
        label="Send a test first, of"
        placeholder="No test"
        inputMode="decimal"
        maxLength={100}
        value={split.testFirst ?? ''}
        onChange={({ target }) => onChange({ ...split, testFirst: target.value || undefined })}
      />
      <NativeSelect
        label={split.testFirst ? 'Send the rest' : 'Send it'}
        data={[
          { value: '', label: 'At once' },
          ...COUNTS.map((count) => ({ value: `${count}`, label: `In ${count} tranches` })),
        ]}
        value={split.tranches ?? ''}
        onChange={({ target }) =>
          onChange({ ...split, tranches: Number(target.value) || undefined })
        }
      />
    </>
  );
}
