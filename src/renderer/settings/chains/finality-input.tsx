import type { ComponentProps, ReactNode } from 'react';
import type { Field } from '../../components/form/use-fields.ts';
import { optional, wholeField } from '../fields.ts';
import { SettingInput } from '../setting-input.tsx';

export function finalityField(blocks: number | null): Field<number | null> {
  return { ...optional(wholeField(1, 1, 1_000_000)), initial: `${blocks ?? ''}` };
}

export function FinalityInput(
  props: Omit<ComponentProps<typeof SettingInput>, 'label'>,
): ReactNode {
  return (
    <SettingInput
      label="Final after"
      unit="blocks"
      description="Deeper than any reorg. Blank, the node decides."
      {...props}
    />
  );
}
